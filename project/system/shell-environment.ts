/** Returns `process.env` without the `NODE_ENV=development` that Vite sets, as the user's shell would have it. */
export function shellEnvironment(): NodeJS.ProcessEnv {
  const { NODE_ENV, ...rest } = process.env
  return NODE_ENV === 'development' ? rest : { ...process.env }
}
