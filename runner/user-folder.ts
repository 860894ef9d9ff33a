import envPaths from 'env-paths'

/** Pinloop's folder in the user's state directory, which all their projects share. */
export function userFolder(): string {
  const paths = envPaths('pinloop', { suffix: '' })
  // On Linux, `log` is the XDG state directory.
  return process.platform === 'linux' ? paths.log : paths.data
}
