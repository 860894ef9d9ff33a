import { setTimeout as sleep } from 'node:timers/promises'
import { nameOfDestination } from '../../model/config/server.ts'
import { ignoreError, messageOf } from '../../model/error.ts'
import { TRIAGE } from '../../model/team/delivery.ts'
import type { Courier } from '../integrations/courier.ts'
import { courierFor } from '../integrations/destinations.ts'
import type { Project } from '../project/project.ts'
import type { Host } from './host.ts'
import { emptyOutbox } from './outbox.ts'
import { sortReports } from './sorting.ts'

const POLL_MS = 500

type Options = { host: Host; triage: Courier; log: (line: string) => void; closing: AbortSignal }

/** The team server's background work: clustering, triage and deliveries. Several processes can run it at once. */
export type Background = {
  /** Does the work that is due and returns, for a serverless platform that runs nothing between requests. */
  once(): Promise<void>
  /** Polls for work until the server closes. */
  run(): Promise<void>
}

export function createBackground({ host, triage, log, closing }: Options): Background {
  const underWay = new Map<string, Promise<void>>()
  const problems = new Map<string, string>()

  /** Starts a named job unless it is running. Jobs run concurrently, and an error that repeats is logged only once. */
  function start(name: string, work: () => Promise<void>): Promise<void> {
    const started =
      underWay.get(name) ??
      work()
        .then(() => '', messageOf)
        .then((problem) => {
          if (problem && problem !== problems.get(name) && !closing.aborted)
            log(`${name}: ${problem}`)
          problems.set(name, problem)
          underWay.delete(name)
        })
    underWay.set(name, started)
    return started
  }

  async function attend(project: Project): Promise<void> {
    const { name, settings } = project
    await sortReports(project, closing)
    const couriers = settings.destinations.map(
      (it) => [nameOfDestination(it), courierFor(it, host.settings.url)] as const,
    )
    for (const [destination, courier] of settings.triage
      ? [[TRIAGE, triage] as const, ...couriers]
      : couriers)
      void start(`Project ${name}, ${destination}`, () =>
        emptyOutbox({ project, destination, courier, log }, closing),
      )
  }

  const round = (): Promise<void> =>
    start('The list of projects', async () => {
      for (const name of await host.list())
        void start(`Project ${name}`, async () => attend(await host.open(name)))
    })

  async function untilIdle(): Promise<void> {
    while (underWay.size > 0) await Promise.all(underWay.values())
  }

  return {
    async once() {
      // Two rounds are needed, because a report's deliveries wait for its triage, which the first round does.
      for (let rounds = 2; rounds > 0; rounds -= 1) await round().then(untilIdle)
    },
    async run() {
      do await round()
      while (
        await sleep(POLL_MS, true, { signal: closing, ref: false }).catch(ignoreError('AbortError'))
      )
      await untilIdle()
    },
  }
}
