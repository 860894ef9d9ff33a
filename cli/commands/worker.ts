import { PinloopError } from '../../model/error.ts'
import { DEFAULT_PROJECT } from '../../model/enums.ts'
import { chooseAgent } from '../../runner/agents/supported/choose-agent.ts'
import { findRemoteRepository } from '../../server/worker/worker-clone.ts'
import { runWorker } from '../../server/worker/worker.ts'
import { findConfig, loadConfig } from '../../project/config-file.ts'
import { warn, type StandaloneHandler } from './handler.ts'
import { teamDatabase, withRegistry } from './team-store.ts'
import { displayProgress } from '../terminal/progress.ts'
import { untilStopped } from '../terminal/stop-signals.ts'

export const worker: StandaloneHandler<
  Partial<Record<'project' | 'repository' | 'branch' | 'install' | 'agent', string>> & {
    proof?: boolean
  }
> = {
  async standalone(
    home,
    { project = DEFAULT_PROJECT, repository, branch, install, proof, agent: name },
  ) {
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
      const own = {
        team,
        queue,
        home,
        origin,
        branch,
        install,
        proof,
        agent,
        onProgress,
        log: warn,
      }
      await untilStopped((stopped) => runWorker({ ...own, stopped })).finally(stop)
      return { value: null, text: '' }
    })
  },
}
