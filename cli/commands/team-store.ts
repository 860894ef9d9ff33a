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
import { warn } from './handler.ts'

export type TeamOptions = { project?: string; remote?: boolean }

/** Only team-mode commands read `DATABASE_URL`. For other commands, it may point at the app's own database. */
export const teamDatabase = (): string | undefined => process.env.DATABASE_URL || undefined

export async function withRegistry<Value>(
  layout: Layout,
  work: (registry: ProjectRegistry) => Promise<Value>,
): Promise<Value> {
  const settings = loadConfig(layout).server
  const registry = await openProjectRegistry({ layout, settings, database: teamDatabase() })
  return work(registry).finally(registry.close)
}

/** Invokes an operation on the team's store: directly in the database, or with `--remote` through the server. */
export async function invokeForTeam<Input extends object, Output>(
  layout: Layout,
  { project: wanted, remote: isRemote }: TeamOptions,
  operation: Operation<Input, Output>,
  input: NoInfer<Input>,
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
    return (await createRemoteClient(layout, remote)(operation, input)).json() as Promise<Output>
  }
  const name = wanted ?? DEFAULT_PROJECT
  return withRegistry(layout, async (registry) => {
    const isNew = makesProject && !(await registry.find(name)) && name !== DEFAULT_PROJECT
    const project = await (makesProject ? registry.open(name) : registry.find(name))
    if (isNew) warn(`Made the project "${name}".`)
    if (project) return operation.invoke({ project, caller: OWNER }, input)
    throw new PinloopError(
      'not-found',
      `There is no project "${name}". There are: ${(await registry.list()).join(', ')}.`,
    )
  })
}
