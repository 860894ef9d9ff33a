import { setTimeout as sleep } from 'node:timers/promises'
import { nameOfDestination } from '../../model/config/server.ts'
import { ignoreError, messageOf } from '../../model/error.ts'
import { TRIAGE } from '../../model/team/delivery.ts'
import type { Sender } from '../integrations/sender.ts'
import { createSender } from '../integrations/destinations.ts'
import type { Project } from '../../project/project.ts'
import type { ProjectRegistry } from '../projects/project-registry.ts'
import { sendDueDeliveries } from './outbox.ts'
import { processReports } from './process-reports.ts'

const POLL_MS = 500

type Options = {
  registry: ProjectRegistry
  triage: Sender
  log: (line: string) => void
  closing: AbortSignal
}

/** The team server's background work: clustering, triage and deliveries. Several processes can run it at once. */
export type BackgroundJobs = {
  /** Does the work that is due and returns, for a serverless platform that runs nothing between requests. */
  once(): Promise<void>
  /** Polls for work until the server closes. */
  run(): Promise<void>
}

export function createBackgroundJobs({ registry, triage, log, closing }: Options): BackgroundJobs {
  const running = new Map<string, Promise<void>>()
  const problems = new Map<string, string>()

  /** Starts a named job unless it is running. Jobs run concurrently, and an error that repeats is logged only once. */
  function startJob(name: string, work: () => Promise<void>): Promise<void> {
    const started =
      running.get(name) ??
      work()
        .then(() => '', messageOf)
        .then((problem) => {
          if (problem && problem !== problems.get(name) && !closing.aborted)
            log(`${name}: ${problem}`)
          problems.set(name, problem)
          running.delete(name)
        })
    running.set(name, started)
    return started
  }

  async function processProject(project: Project): Promise<void> {
    const { name, settings } = project
    await processReports(project, closing)
    const { url } = registry.settings
    const senders = settings.destinations.map(
      (it) => [nameOfDestination(it), createSender(it, url)] as const,
    )
    if (settings.triage) senders.unshift([TRIAGE, triage])
    for (const [destination, sender] of senders)
      void startJob(`Project ${name}, ${destination}`, () =>
        sendDueDeliveries({ project, destination, sender, log }, closing),
      )
  }

  const runRound = (): Promise<void> =>
    startJob('The list of projects', async () => {
      for (const name of await registry.list())
        void startJob(`Project ${name}`, async () => processProject(await registry.open(name)))
    })

  async function waitForIdle(): Promise<void> {
    while (running.size > 0) await Promise.all(running.values())
  }

  return {
    async once() {
      // The background jobs run twice, because a report is sent on only after its triage, which the first round does.
      for (let rounds = 2; rounds > 0; rounds -= 1) await runRound().then(waitForIdle)
    },
    async run() {
      do await runRound()
      while (
        await sleep(POLL_MS, true, { signal: closing, ref: false }).catch(ignoreError('AbortError'))
      )
      await waitForIdle()
    },
  }
}
