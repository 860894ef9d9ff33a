import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { PinloopError } from '../model/error.ts'
import type { Run } from '../model/run.ts'
import { readPending } from '../server/operations/feedback.ts'
import { loadConfig } from '../server/project/config-file.ts'
import type { Project } from '../server/project/project.ts'
import { chooseAgent } from './agents/choose.ts'
import { runLoop, type Watcher } from './loop.ts'
import { recoverDeadRuns } from './recover.ts'
import { git } from './worktrees/git.ts'
import { requireRepository } from './worktrees/repository.ts'
import { BRANCH_PREFIX, commitCheckout, worktreesFolder } from './worktrees/worktree.ts'

export type RunRequest = { name?: string | undefined; agent?: string | undefined }
export type StartedRun = { run: Run; finished: Promise<Run> }

function chooseName(wanted: string | undefined, isTaken: (name: string) => boolean): string {
  if (wanted === undefined) {
    let number = 1
    while (isTaken(`run-${number}`)) number += 1
    return `run-${number}`
  }
  if (!isTaken(wanted)) return wanted
  throw new PinloopError(
    'conflict',
    `The name "${wanted}" is taken by another run or its branch. Choose another.`,
  )
}

async function register({ layout, store }: Project, agent: string, wanted?: string): Promise<Run> {
  const checkout = layout.root
  const base = await commitCheckout(checkout)
  const refs = await git(checkout, [
    'for-each-ref',
    '--format=%(refname:lstrip=3)',
    `refs/heads/${BRANCH_PREFIX}`,
  ])
  const folder = worktreesFolder(layout)
  return store.transaction(async (tx) => {
    const names = [...refs.split('\n'), ...(await tx.listRuns()).map((run) => run.name)]
    // Letter case tells neither folders nor branches apart on macOS and Windows.
    const taken = new Set(names.map((name) => name.toLowerCase()))
    const name = chooseName(
      wanted,
      (it) => taken.has(it.toLowerCase()) || existsSync(join(folder, it)),
    )
    return tx.addRun({
      name,
      agent,
      branch: BRANCH_PREFIX + name,
      worktree: join(folder, name),
      checkout,
      base,
    })
  })
}

/** Checks all that a run needs before it creates anything. Gives null where there is nothing to do. */
export async function startRun(
  project: Project,
  request: RunRequest,
  watcher: Watcher = {},
): Promise<StartedRun | null> {
  const { layout, store } = project
  const config = loadConfig(layout)
  await requireRepository(layout)
  await recoverDeadRuns(store)
  if ((await readPending(store)).length === 0) return null

  const agent = await chooseAgent(config.agent, layout.root, request.agent)
  const run = await register(project, agent.name, request.name)
  const finished = runLoop(project, run, agent, watcher)
  project.waitUntil(finished)
  return { run, finished }
}
