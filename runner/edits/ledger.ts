import type { ClassifyFile } from '../../model/classify.ts'
import { debugError } from '../../model/debug.ts'
import { afterStep, chooseBaseline, type Baseline, type Step } from '../../model/files/baseline.ts'
import { mergeChange } from '../../model/files/line-merge.ts'
import { saysTheSame, type Content, type FileChange } from '../../model/files/text-file.ts'
import { groupBy } from '../../model/group-by.ts'
import { BRANCH_PREFIX } from '../../model/run.ts'
import { isDocumentArtifact } from '../../model/vocabulary.ts'
import { readContent } from '../../server/project/text-files.ts'
import type { Store } from '../../server/store/store.ts'
import { isAncestor } from '../git/git.ts'
import { ABSENT, readChanges, readContents } from '../git/objects.ts'
import { countMoves, creationOf, historySince } from '../git/reflog.ts'
import { readCheckout, type Checkout } from '../git/status.ts'

/** The store, checkout path and file classifier needed to find direct edits and maintain their baselines. */
export type Books = { store: Store; root: string; classifyFile: ClassifyFile }

/** An edit context plus the checkout's git state, once the baselines are up to date with its branch. */
export type Ledger = Books & Checkout & { head: string; isDocument: (path: string) => boolean }

async function stepsSince(ledger: Ledger, tip: string): Promise<Step[]> {
  const { store, root, branch, head, isDocument } = ledger
  const known = new Set((await store.listBaselines({ branch })).map(({ path }) => path))
  const matters = (path: string): boolean => known.has(path) || isDocument(path)
  const steps: Step[] = []
  for (const { from, to, isOwnCommit } of await historySince(ledger, tip, head)) {
    const changes = await readChanges(root, from, to, matters)
    steps.push(...changes.map((change) => ({ ...change, isOwnCommit })))
  }
  return steps
}

/**
 * Returns a branch's starting commit if the branch was created after Pinloop last recorded a branch tip. Edits on such
 * a branch count from that commit; on an older branch they count from now.
 */
async function forkOfNewBranch(ledger: Ledger): Promise<string | undefined> {
  const fork = await creationOf(ledger)
  if (!fork) return undefined
  for (const tip of await ledger.store.listBranchTips())
    if (await isAncestor(ledger.root, tip, fork).catch(debugError)) return fork
  return undefined
}

async function followBranch(ledger: Ledger): Promise<void> {
  const { store, root, branch, head, isDocument } = ledger
  const tip = await store.getBranchTip(branch)
  if (tip === head) return
  const since = tip ?? (await forkOfNewBranch(ledger))
  const steps = since && since !== head ? await stepsSince(ledger, since) : []
  const moves = steps.length > 0 ? await countMoves(root) : 0
  await store.transaction(async (tx) => {
    // Another process may have updated the baselines in the meantime.
    if ((await tx.getBranchTip(branch)) !== tip) return
    for (const step of steps) {
      const { path } = step
      const rows = await tx.listBaselines({ path })
      const before = rows.find((row) => row.branch === branch)
      const others = rows.filter((row) => row !== before)
      const working = readContent(root, path) ?? null
      const after = afterStep(before, step, {
        isDocument: isDocument(path),
        working,
        branch,
        moves,
        others,
      })
      await (after ? tx.setBaseline(after) : tx.removeBaseline(branch, path))
    }
    await tx.setBranchTip(branch, head)
  })
}

/** Records an empty baseline for each new document, so that it stays a pending edit after the user commits it. */
async function recordNewDocuments({ store, branch, dirty, isDocument }: Ledger): Promise<void> {
  for (const [path, mode] of dirty) {
    if (mode !== ABSENT || !isDocument(path)) continue
    await store.transaction(async (tx) => {
      if ((await tx.listBaselines({ branch, path })).length > 0) return
      await tx.setBaseline({ branch, path, content: null, committed: null, moves: 0 })
    })
  }
}

/** Brings the baselines up to date with the branch. Returns null before the first commit and in a run's worktree. */
export async function openLedger(books: Books): Promise<Ledger | null> {
  const checkout = await readCheckout(books.root)
  const { head, branch, isBusy } = checkout
  if (!head || branch.startsWith(BRANCH_PREFIX)) return null
  const isDocument = (path: string): boolean => isDocumentArtifact(books.classifyFile(path))
  const ledger = { ...books, ...checkout, head, isDocument }
  await followBranch(ledger)
  if (!isBusy) await recordNewDocuments(ledger)
  return ledger
}

export type Standing = {
  /** The content that the file is compared with to find an edit. */
  baseline: Content
  /** The stored baseline row for this file and branch, if there is one. */
  row: Baseline | undefined
  /** Builds the row to store in order to make `content` the file's baseline. */
  movedTo: (content: Content) => Baseline
}

/** Chooses the baseline for each of the given file contents. Files that are binary at `HEAD` are left out. */
export async function readStandings(
  { store, root, branch, head }: Ledger,
  files: Map<string, Content>,
): Promise<Map<string, Standing>> {
  const standings = new Map<string, Standing>()
  if (files.size === 0) return standings
  const [heads, moves, all] = await Promise.all([
    readContents(root, head, [...files.keys()]),
    countMoves(root),
    store.listBaselines(),
  ])
  const rows = groupBy(
    all,
    ({ path }) => path,
    (row) => row,
  )
  for (const [path, committed] of heads) {
    const others = rows.get(path)?.filter((it) => it.branch !== branch) ?? []
    const row = rows.get(path)?.find((it) => it.branch === branch)
    const known = { own: row, others, head: committed, moves }
    standings.set(path, {
      baseline: chooseBaseline(files.get(path) ?? null, known),
      row,
      movedTo: (content) => ({ branch, path, content, committed, moves }),
    })
  }
  return standings
}

/** Returns baselines that include these changes, so that only the user's own changes show as pending edits. */
export async function baselinesAbsorbing(books: Books, changes: FileChange[]): Promise<Baseline[]> {
  const ledger = await openLedger(books)
  if (!ledger) return []
  const files = new Map(changes.map(({ path, before }) => [path, before]))
  const standings = await readStandings(ledger, files)
  return changes.flatMap((change) => {
    const standing = standings.get(change.path)
    if (!standing) return []
    // A code file that matched `HEAD` had no pending edit, so ignore a baseline from before the user restored it.
    const isRestored =
      !ledger.isDocument(change.path) &&
      saysTheSame(standing.movedTo(null).committed, change.before)
    return standing.movedTo(
      mergeChange(isRestored ? change.before : standing.baseline, change).content,
    )
  })
}
