import { PinloopError } from '../model/error.ts'
import { DEFAULT_PROJECT } from '../model/vocabulary.ts'
import { OWNER, type Operation } from '../server/operations/operation.ts'
import { loadConfig } from '../server/project/config-file.ts'
import type { Layout } from '../server/project/layout.ts'
import { remoteClient, teamProjectOf } from '../server/remote/client.ts'
import { openHost, type Host } from '../server/team/host.ts'
import { warn, type Input } from './invocation.ts'

/** Only team commands read `DATABASE_URL`. For other commands, it may point at the app's own database. */
export const teamDatabase = (): string | undefined => process.env.DATABASE_URL || undefined

export async function withHost<Value>(
  layout: Layout,
  work: (host: Host) => Promise<Value>,
): Promise<Value> {
  const host = await openHost({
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
    const held = teamProjectOf(layout, remote)
    if (wanted && wanted !== held)
      throw new PinloopError(
        'forbidden',
        `This checkout's token is for the project "${held}", and not for "${wanted}". Nothing was changed.`,
      )
    const [method, path = ''] = operation.route
      .replace(':id', () => encodeURIComponent(input.id ?? ''))
      .split(' ')
    return (
      await remoteClient(layout, remote)(path, method === 'POST' ? { body: input } : {})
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
