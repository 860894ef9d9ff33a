import { PinloopError } from '../../model/error.ts'
import { DEFAULT_PROJECT } from '../../model/vocabulary.ts'
import { chooseAgent } from '../../runner/agents/choose.ts'
import { findOrigin } from '../../runner/team/clone.ts'
import { runWorker } from '../../runner/team/worker.ts'
import { findConfig, loadConfig } from '../../server/project/config-file.ts'
import { teamDatabase, withHost } from '../hosting.ts'
import { warn, type Standalone } from '../invocation.ts'
import { displayProgress } from '../progress.ts'
import { untilStopped } from '../stopping.ts'

export const worker: Standalone = {
  async standalone(
    home,
    { project = DEFAULT_PROJECT, repository, branch, install, proof, agent: name },
  ) {
    if (!teamDatabase())
      throw new PinloopError(
        'not-ready',
        "A worker takes its runs from Postgres. Set DATABASE_URL to the server's database.",
      )
    const origin = await findOrigin(home, repository)
    // Without `--agent` or a local config file, the cloned repository's config chooses the agent.
    const hasOwn = name ?? findConfig(home)
    const agent = hasOwn ? await chooseAgent(loadConfig(home).agent, home.root, name) : undefined
    return withHost(home, async ({ find, queue }) => {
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
