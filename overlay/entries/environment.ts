declare const process: { env: { NODE_ENV?: string } }

/** The app's bundler fills this in. A page with no bundler has asked for the overlay by loading it. */
export function isDevelopment(): boolean {
  try {
    return process.env.NODE_ENV !== 'production'
  } catch {
    return true
  }
}
