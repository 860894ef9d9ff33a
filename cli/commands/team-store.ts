import { PinloopError } from '../../model/error.ts'
import { DEFAULT_PROJECT } from '../../model/enums.ts'
import { OWNER } from '../../server/access/caller.ts'
import type { Operation } from '../../server/operations/operation.ts'
import { loadConfig } from '../../project/config-file.ts'
import type { Layout } from '../../project/system/layout.ts'
import { createRemoteClient, teamProjectOf } from '../../server/remote/client.ts'
import {
  openProjectRegistry,
  type ProjectRegistry,
} from '../../server/projects/project-registry.ts'
import { warn, type Input } from './handler.ts'

/** Only team commands read `DATABASE_URL`. For other commands, it may point at the app's own database. */
export const teamDatabase = (): string | undefined => process.env.DATABASE_URL || undefined

export async function withHost<Value>(
  layout: Layout,
  work: (host: ProjectRegistry) => Promise<Value>,
): Promise<Value> {
  const host = await openProjectRegistry({
    layout,
    settings: loadConfig(layout).server,
    database: teamDatabase(),
  })
  return work(host).finally(host.close)
}

/** Invokes an operation on the team's store: directly in the database, or with `--remote` through the server. */
export async function invokeForTeam<Output>(
  layout: Layout,
  { project: wanted, remote: isRemote }: Input,
  operation: Operation<Output>,
  input: Record<string, unknown> & { id?: string | undefined },
  { makesProject = false } = {},
): Promise<Output> {
  if (isRemote) {
    const { remote } = loadConfig(layout)
    if (!remote) throw new PinloopError('not-ready', 'Set "remote" in pinloop.config.json first.')
    const tokenProject = teamProjectOf(layout, remote)
    if (wanted && wanted !== tokenProject)
      throw new PinloopError(
        'forbidden',
        `This checkout's token is for the project "${tokenProject}", and not for "${wanted}". Nothing was changed.`,
      )
    const [method, path = ''] = operation.route
      .replace(':id', () => encodeURIComponent(input.id ?? ''))
      .split(' ')
    return (
      await createRemoteClient(layout, remote)(path, method === 'POST' ? { body: input } : {})
    ).json() as Promise<Output>
  }
  const name = wanted ?? DEFAULT_PROJECT
  return withHost(layout, async (host) => {
    const isNew = makesProject && !(await host.find(name)) && name !== DEFAULT_PROJECT
    const project = await (makesProject ? host.open(name) : host.find(name))
    if (isNew) warn(`Made the project "${name}".`)
    if (project) return operation.invoke({ project, caller: OWNER }, input)
    throw new PinloopError(
      'not-found',
      `There is no project "${name}". There are: ${(await host.list()).join(', ')}.`,
    )
  })
}
