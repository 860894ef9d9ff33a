import type { ClassifyFile } from '../../model/annotations/classify-artifact.ts'
import { debugError } from '../../model/debug.ts'
import {
  baselineAfterStep,
  chooseBaseline,
  type Baseline,
  type HistoryStep,
} from '../../model/files/baseline.ts'
import { mergeChange } from '../../model/files/line-merge.ts'
import { hasSameText, type Content, type FileChange } from '../../model/files/text-file.ts'
import { groupBy } from '../../model/group-by.ts'
import { BRANCH_PREFIX } from '../../model/runs/run.ts'
import { isDocumentArtifact } from '../../model/enums.ts'
import { readContent } from '../../project/system/text-files.ts'
import type { Store } from '../../project/store/store.ts'
import { isAncestor } from '../../project/git/git.ts'
import { ABSENT, readChanges, readContents } from '../../project/git/objects.ts'
import { countHeadMoves, findBranchStart, historySince } from '../../project/git/reflog.ts'
import { readCheckout, type Checkout } from '../../project/git/status.ts'

/** The store, checkout path and file classifier needed to find direct edits and maintain their baselines. */
export type EditContext = { store: Store; root: string; classifyFile: ClassifyFile }

/** What is needed to find the user's edits, plus the checkout's git state, once the baselines match its branch. */
export type BaselineContext = EditContext &
  Checkout & { head: string; isDocument: (path: string) => boolean }

async function stepsSince(context: BaselineContext, tip: string): Promise<HistoryStep[]> {
  const { store, root, branch, head, isDocument } = context
  const known = new Set((await store.listBaselines({ branch })).map(({ path }) => path))
  const isRelevant = (path: string): boolean => known.has(path) || isDocument(path)
  const steps: HistoryStep[] = []
  for (const { from, to, isOwnCommit } of await historySince(context, tip, head)) {
    const changes = await readChanges(root, from, to, isRelevant)
    steps.push(...changes.map((change) => ({ ...change, isOwnCommit })))
  }
  return steps
}

/**
 * Returns the commit at which the current branch started, if it is newer than a branch tip that Pinloop has recorded.
 * The user's edits on such a new branch count from that commit; on an older branch they count from now.
 */
async function forkOfNewBranch(context: BaselineContext): Promise<string | undefined> {
  const fork = await findBranchStart(context)
  if (!fork) return undefined
  for (const tip of await context.store.listBranchTips())
    if (await isAncestor(context.root, tip, fork).catch(debugError)) return fork
  return undefined
}

async function catchUpWithBranch(context: BaselineContext): Promise<void> {
  const { store, root, branch, head, isDocument } = context
  const tip = await store.getBranchTip(branch)
  if (tip === head) return
  const since = tip ?? (await forkOfNewBranch(context))
  const steps = since && since !== head ? await stepsSince(context, since) : []
  const moves = steps.length > 0 ? await countHeadMoves(root) : 0
  await store.transaction(async (tx) => {
    // Another process may have updated the baselines in the meantime.
    if ((await tx.getBranchTip(branch)) !== tip) return
    for (const step of steps) {
      const { path } = step
      const rows = await tx.listBaselines({ path })
      const before = rows.find((row) => row.branch === branch)
      const others = rows.filter((row) => row !== before)
      const working = readContent(root, path) ?? null
      const known = { isDocument: isDocument(path), working, branch, moves, others }
      const after = baselineAfterStep(before, step, known)
      await (after ? tx.setBaseline(after) : tx.removeBaseline(branch, path))
    }
    await tx.setBranchTip(branch, head)
  })
}

/** Records an empty baseline for each new document, so that it stays a pending edit after the user commits it. */
async function recordNewDocuments(context: BaselineContext): Promise<void> {
  const { store, branch, dirty, isDocument } = context
  for (const [path, mode] of dirty) {
    if (mode !== ABSENT || !isDocument(path)) continue
    await store.transaction(async (tx) => {
      if ((await tx.listBaselines({ branch, path })).length > 0) return
      await tx.setBaseline({ branch, path, content: null, committed: null, moves: 0 })
    })
  }
}

/** Brings the baselines up to date with the branch. Returns null before the first commit and in a run's worktree. */
export async function syncBaselines(editContext: EditContext): Promise<BaselineContext | null> {
  const checkout = await readCheckout(editContext.root)
  const { head, branch, isBusy } = checkout
  if (!head || branch.startsWith(BRANCH_PREFIX)) return null
  const isDocument = (path: string): boolean => isDocumentArtifact(editContext.classifyFile(path))
  const context = { ...editContext, ...checkout, head, isDocument }
  await catchUpWithBranch(context)
  if (!isBusy) await recordNewDocuments(context)
  return context
}

export type FileBaseline = {
  /** The content that the file is compared with to find an edit. */
  baseline: Content
  /** The stored baseline row for this file and branch, if there is one. */
  row: Baseline | undefined
  /** Builds the row to store in order to make `content` the file's baseline. */
  rowFor: (content: Content) => Baseline
}

/** Chooses the baseline for each of the given file contents. Files that are binary at `HEAD` are left out. */
export async function readFileBaselines(
  { store, root, branch, head }: BaselineContext,
  files: Map<string, Content>,
): Promise<Map<string, FileBaseline>> {
  const fileBaselines = new Map<string, FileBaseline>()
  if (files.size === 0) return fileBaselines
  const [heads, moves, all] = await Promise.all([
    readContents(root, head, [...files.keys()]),
    countHeadMoves(root),
    store.listBaselines(),
  ])
  const rows = groupBy(all, ({ path }) => path)
  for (const [path, committed] of heads) {
    const others = rows.get(path)?.filter((it) => it.branch !== branch) ?? []
    const row = rows.get(path)?.find((it) => it.branch === branch)
    const known = { own: row, others, head: committed, moves }
    fileBaselines.set(path, {
      baseline: chooseBaseline(files.get(path) ?? null, known),
      row,
      rowFor: (content) => ({ branch, path, content, committed, moves }),
    })
  }
  return fileBaselines
}

/** Returns baselines that include these changes, so that only the user's own changes show as pending edits. */
export async function baselinesIncluding(
  editContext: EditContext,
  changes: FileChange[],
): Promise<Baseline[]> {
  const context = await syncBaselines(editContext)
  if (!context) return []
  const files = new Map(changes.map(({ path, before }) => [path, before]))
  const fileBaselines = await readFileBaselines(context, files)
  return changes.flatMap((change) => {
    const fileBaseline = fileBaselines.get(change.path)
    if (!fileBaseline) return []
    // If a code file matched `HEAD` before the change, it had no pending edit, so any older baseline is out of date.
    const { committed } = fileBaseline.rowFor(null)
    const isRestored = !context.isDocument(change.path) && hasSameText(committed, change.before)
    const baseline = isRestored ? change.before : fileBaseline.baseline
    return fileBaseline.rowFor(mergeChange(baseline, change).content)
  })
}
