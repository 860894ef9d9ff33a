import { PinloopError } from '../../model/error.ts'
import { DEFAULT_PROJECT } from '../../model/enums.ts'
import { chooseAgent } from '../../runner/agents/supported/choose-agent.ts'
import { findRemoteRepository } from '../../server/worker/worker-clone.ts'
import { runWorker, type Worker } from '../../server/worker/worker.ts'
import { findConfig, loadConfig } from '../../project/config-file.ts'
import { warn, standalone } from './handler.ts'
import { teamDatabase, withRegistry } from './team-store.ts'
import { displayProgress } from '../terminal/progress.ts'
import { untilStopped } from '../terminal/stop-signals.ts'

type Fields = Pick<Worker, 'branch' | 'install' | 'proof'> &
  Partial<Record<'project' | 'repository' | 'agent', string>>

export const worker = standalone<Fields>(async (home, input) => {
  const { project = DEFAULT_PROJECT, repository, agent: name, ...options } = input
  if (!teamDatabase())
    throw new PinloopError(
      'not-ready',
      "A worker takes its runs from Postgres. Set DATABASE_URL to the server's database.",
    )
  const origin = await findRemoteRepository(home, repository)
  // Without `--agent` or a local config file, the cloned repository's config chooses the agent.
  const hasOwn = name ?? findConfig(home)
  const agent = hasOwn ? await chooseAgent(loadConfig(home).agent, home.root, name) : undefined
  return withRegistry(home, async ({ find, queue }) => {
    const team = await find(project)
    if (!team || !queue) throw new PinloopError('not-found', `There is no project "${project}".`)
    await queue.prepare(project)
    // Agents and the code that they write must not inherit access to the team's database.
    delete process.env.DATABASE_URL
    const { show: onProgress, stop } = displayProgress(process.stderr)
    warn(`Waiting for runs of the project "${project}". Ctrl+C stops.`)
    const own = { ...options, team, queue, home, origin, agent, onProgress, log: warn }
    await untilStopped((stopped) => runWorker({ ...own, stopped })).finally(stop)
    return { value: null, text: '' }
  })
})
