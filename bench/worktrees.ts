import { existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { execa } from 'execa'
import type { Run } from '../model/runs/run.ts'
import { git } from '../project/git/git.ts'
import { snapshotTree } from '../project/git/snapshot.ts'
import { commitOnHead, ensureWorktree, removeWorktree } from '../runner/worktrees/worktree.ts'
import { ROOT } from '../test/support/paths.ts'
import { sampleInTurns, median, formatSpread, type Row } from './statistics.ts'
import type { BenchContext } from './dev-servers.ts'

const INSTALL = [
  'install',
  '--prefer-offline',
  '--ignore-scripts',
  '--no-audit',
  '--no-fund',
  '--legacy-peer-deps',
]
const MAX_ROUNDS = 3

function countPackages(folder: string): number {
  const names = readdirSync(folder).filter((name) => !name.startsWith('.'))
  return names.reduce(
    (sum, name) => sum + (name.startsWith('@') ? countPackages(join(folder, name)) : 1),
    0,
  )
}

/** From the snapshot to a worktree with its packages, against the same worktree and an install. */
export async function* worktrees({ app, rounds }: BenchContext): AsyncGenerator<Row> {
  const checkout = existsSync(join(app, '.git')) ? app : ROOT
  const folder = mkdtempSync(join(tmpdir(), 'pinloop-bench-'))
  const [worktree, branch] = [join(folder, 'worktree'), `pinloop/bench-${process.pid}`]
  const timed = (prepare: (base: string) => Promise<unknown>) => async (): Promise<number> => {
    const start = performance.now()
    await prepare(await commitOnHead(checkout, await snapshotTree(checkout)))
    const time = performance.now() - start
    await removeWorktree(checkout, worktree)
    await git(checkout, ['branch', '--delete', '--force', branch], { allowedExitCode: 1 })
    return time
  }
  const { linked, installed } = await sampleInTurns(Math.min(rounds, MAX_ROUNDS), {
    linked: timed((base) =>
      ensureWorktree({ checkout, worktree, branch, base, items: [], reads: 0 } as unknown as Run, {
        copy: [],
        packages: 'link',
      }),
    ),
    installed: timed(async (base) => {
      await git(checkout, ['worktree', 'add', '--detach', worktree, base])
      await execa('npm', INSTALL, { cwd: worktree })
    }),
  })
  rmSync(folder, { recursive: true, force: true })
  yield {
    measure: `A worktree with ${countPackages(join(checkout, 'node_modules'))} packages, against \`npm install\``,
    pinloop: formatSpread(linked, ' ms'),
    baseline: formatSpread(installed, ' ms'),
    result: formatSpread(
      linked.map((time, round) => time / installed[round]),
      '×',
    ),
    target: '2 s',
    met: median(linked) < 2000,
  }
}
