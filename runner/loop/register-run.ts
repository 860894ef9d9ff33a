import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { PinloopError } from '../../model/error.ts'
import { BRANCH_PREFIX, type Run } from '../../model/runs/run.ts'
import type { Project } from '../../project/project.ts'
import { git, resolveRevision } from '../../project/git/git.ts'
import { snapshotTree } from '../../project/git/snapshot.ts'
import { readCheckout } from '../../project/git/status.ts'
import { ownHolderId } from '../../project/state/lock-holders.ts'
import { commitOnHead, worktreesFolder } from '../worktrees/worktree.ts'
import { lockRun } from '../worktrees/run-lock.ts'
import type { RunRequest } from './plan-run.ts'

const VARIANT_LETTERS = 'abcdefghi'

function variantNames(baseName: string, variants: number): string[] {
  const letters = VARIANT_LETTERS.slice(0, variants).split('')
  return variants === 1 ? [baseName] : letters.map((letter) => `${baseName}-${letter}`)
}

function chooseBaseName(wanted: string | undefined, isTaken: (name: string) => boolean): string {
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

/** Creates a run, or one per variant, from the checkout's current files. The new runs are locked by this process. */
export async function registerRuns(
  { layout, store }: Project,
  checkout: string,
  agent: string,
  { name: wanted, variants = 1 }: RunRequest,
): Promise<Run[]> {
  if (await resolveRevision(checkout, 'refs/heads/pinloop'))
    throw new PinloopError(
      'conflict',
      'Runs have branches under "pinloop/", so git allows none named "pinloop". Rename yours with: git branch -m pinloop try-pinloop',
    )
  const [base, { branch: origin }, refs] = await Promise.all([
    snapshotTree(checkout).then((tree) => commitOnHead(checkout, tree)),
    readCheckout(checkout),
    git(checkout, ['for-each-ref', '--format=%(refname:lstrip=3)', `refs/heads/${BRANCH_PREFIX}`]),
  ])
  const folder = worktreesFolder(layout)
  return store.transaction(async (tx) => {
    const known = (await tx.listRuns()).flatMap(({ name, family }) => [name, family ?? name])
    // Compare in lower case, because folder and branch names are case-insensitive on macOS and Windows.
    const taken = new Set([...refs.split('\n'), ...known].map((name) => name.toLowerCase()))
    const isTaken = (name: string): boolean =>
      taken.has(name.toLowerCase()) || existsSync(join(folder, name))
    const isAnyTaken = (it: string): boolean => [it, ...variantNames(it, variants)].some(isTaken)
    const baseName = chooseBaseName(wanted, isAnyTaken)
    const runs: Run[] = []
    for (const name of variantNames(baseName, variants)) {
      const place = { branch: BRANCH_PREFIX + name, worktree: join(folder, name), checkout, origin }
      const run = { name, agent, family: variants > 1 ? baseName : null, ...place, base }
      runs.push(await tx.addRun(run, ownHolderId(layout)))
    }
    return runs
  })
}

export function resumeRun({ store, layout }: Project, name: string, agent: string): Promise<Run> {
  return store.transaction(async (tx) => {
    await lockRun({ store: tx, layout }, name)
    return tx.changeRun(name, { status: 'running', error: null, agent })
  })
}
