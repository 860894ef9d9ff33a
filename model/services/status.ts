export type ServiceStatus = {
  name: string
  /** A step is `done`, and a service that runs elsewhere `remote`. */
  state: 'waiting' | 'starting' | 'up' | 'done' | 'remote' | 'exited'
  /** The one to open: `namedUrl` where this system resolves it, else `loopbackUrl`. */
  url: string | null
  namedUrl: string | null
  loopbackUrl: string | null
  pid: number | null
}

/** The services of one checkout or run. */
export type Preview = {
  /** Null for a checkout. */
  run: string | null
  root: string
  /** That of the service with the pages. */
  url: string
  app: string
  services: ServiceStatus[]
}
