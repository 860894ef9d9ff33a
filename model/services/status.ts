import * as z from 'zod'

const serviceStatusSchema = z.object({
  name: z.string(),
  /** `done` is for a one-time step that has finished, and `remote` for a service that runs elsewhere. */
  state: z.enum(['waiting', 'starting', 'up', 'done', 'remote', 'exited']),
  /** A service's URL to open: `namedUrl` if this system can resolve its host name, otherwise `loopbackUrl`. */
  url: z.string().nullable(),
  namedUrl: z.string().nullable(),
  loopbackUrl: z.string().nullable(),
  pid: z.int().nullable(),
})

/** The services that are running for one checkout or one run. */
export const previewSchema = z
  .object({
    /** The run's name, or null for a preview of the checkout. */
    run: z.string().nullable(),
    root: z.string(),
    /** The URL of the service that serves the app's pages. */
    url: z.string(),
    app: z.string(),
    services: z.array(serviceStatusSchema),
  })
  .meta({ id: 'Preview' })

export type ServiceStatus = z.output<typeof serviceStatusSchema>
export type Preview = z.output<typeof previewSchema>
