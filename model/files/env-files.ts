export const isEnvFile = (path: string): boolean => /(^|[\\/])\.env[^\\/]*$/i.test(path)

/** Matches `.env` files, except templates such as `.env.example`, which contain no secret values. */
export const isSecretFile = (path: string): boolean =>
  isEnvFile(path) && !/\.(example|sample|template|dist|d\.ts)$/i.test(path)
