export type ServiceStatus = {
  name: string
  /** `done` is for a one-time step that has finished, and `remote` for a service that runs elsewhere. */
  state: 'waiting' | 'starting' | 'up' | 'done' | 'remote' | 'exited'
  /** The URL to open: `namedUrl` if this system can resolve its host name, otherwise `loopbackUrl`. */
  url: string | null
  namedUrl: string | null
  loopbackUrl: string | null
  pid: number | null
}

/** The services that are running for one checkout or one run. */
export type Preview = {
  /** The run's name, or null for a preview of the checkout. */
  run: string | null
  root: string
  /** The URL of the service that serves the app's pages. */
  url: string
  app: string
  services: ServiceStatus[]
}
