import type { Annotation } from '../../model/annotations/annotation.ts'
import type { Config } from '../../model/config/config.ts'
import { debugError } from '../../model/debug.ts'
import { messageOf } from '../../model/error.ts'
import type { ChangeGesture } from '../../model/annotations/gesture.ts'
import { compareCaptures } from '../../model/proof/compare-pages.ts'
import { gestureMismatch } from '../../model/proof/gesture-check.ts'
import {
  NO_PAGE,
  unverified,
  type CheckProof,
  type PageProof,
  type Proof,
} from '../../model/proof/proof.ts'
import { judgeVisits } from '../../model/proof/verdict.ts'
import { lastCommit, type Run } from '../../model/runs/run.ts'
import { shorten } from '../../model/text.ts'
import type { Project } from '../../project/project.ts'
import { diffTrees } from '../../project/git/objects.ts'
import { readCheckout } from '../../project/git/status.ts'
import { backUpChange } from '../worktrees/backups.ts'
import { advanceBranch, currentTree, resetWorktree } from '../worktrees/worktree.ts'
import { configuredChecks, judgeCheck, runCheck, type CheckResult } from './checks.ts'
import { writePictures } from './pictures.ts'
import { createBrowserSession, type BrowserSession } from './browser-session.ts'
import { visitPage, type OpenPreview } from './visit-page.ts'

const REASON_LENGTH = 2000

/** The change to prove: the commit that one code task made for an annotation. */
type ChangeToProve = {
  run: Run
  annotation: Annotation
  commit: string
  /** Set for a change by the built-in editor. The verdict is `broken` unless the page shows exactly this gesture. */
  gesture?: ChangeGesture | undefined
  onActivity: (activity: string) => void
  /** Called with the path of a backup, if the user edited the worktree during the proof and those edits were saved. */
  onBackup?: (path: string) => void
}

export type Prover = {
  /** Starts the preview and the browser ahead of time, while the agent is still working. */
  warmUp: (annotation: Annotation) => void
  /** Runs the checks and compares the page before and after the change. Leaves the worktree at the change's commit. */
  prove: (change: ChangeToProve) => Promise<Proof>
  close: () => Promise<void>
}

type ProofContext = {
  project: Project
  config: Config
  browserSession: BrowserSession
  signal: AbortSignal
  results: Map<string, CheckResult>
}

const broken = (reason: string): PageProof => ({ ...unverified(reason), verdict: 'broken' })

/** Resets the worktree to a commit. First backs up any edits that the user made there, which the reset would erase. */
async function checkOutCommit(
  { project }: ProofContext,
  { run, commit, onBackup }: ChangeToProve,
  at: string,
): Promise<void> {
  const { head, dirty } = await readCheckout(run.worktree)
  if (dirty.size > 0) {
    const tree = await currentTree(run.worktree, run)
    const backups = await backUpChange(project.layout, run, 'during-proof', head ?? commit, tree)
    for (const path of backups) onBackup?.(path)
  }
  if (dirty.size > 0 || head !== at) await resetWorktree(run, at)
}

/** Runs the configured checks on the change. A failing check also runs on the parent commit, and results are cached. */
async function runChecks(context: ProofContext, change: ChangeToProve): Promise<CheckProof[]> {
  const { config, signal, results } = context
  const { run, commit, onActivity } = change
  const proofs: CheckProof[] = []
  for (const [index, check] of configuredChecks(config).entries()) {
    const resultAt = async (at: string): Promise<CheckResult> => {
      const key = `${index} ${at}`
      if (!results.has(key)) await checkOutCommit(context, change, at)
      const result = results.get(key) ?? (await runCheck(check, run.worktree, signal))
      results.set(key, result)
      return result
    }
    onActivity(`Checking: ${check.name}`)
    const after = await resultAt(commit)
    const before = after.failure ? await resultAt(lastCommit(run)) : undefined
    proofs.push(judgeCheck(check.name, after, before))
  }
  return proofs
}

/**
 * Loads the page before and after the change. If they differ, loads the old commit again to rule out what the page
 * changes by itself.
 */
async function comparePage(context: ProofContext, change: ChangeToProve): Promise<PageProof> {
  const { project, browserSession, signal } = context
  const { run, annotation, commit, gesture } = change
  const parent = lastCommit(run)
  const changed = (await diffTrees(run.worktree, parent, commit)).map(({ path }) => path)
  const openAt = async (at: string): Promise<OpenPreview> => {
    signal.throwIfAborted()
    await checkOutCommit(context, change, at)
    return browserSession.open(changed)
  }
  const preview = await openAt(parent)
  const began = performance.now()
  const before = await visitPage(preview, annotation)
  const later = await openAt(commit).catch((error: unknown) => messageOf(error))
  if (typeof later === 'string') return broken(`The app no longer starts. ${later}`)
  const after = await visitPage(later, annotation, { first: before, gesture })
  const sourcesOf = [...new Set(compareCaptures(before, after).findings.map(({ index }) => index))]
  const differs = after.thrown.length > 0 || sourcesOf.length > 0
  const again = differs
    ? await visitPage(await openAt(parent), annotation, { first: before, sourcesOf })
    : undefined

  const proof = judgeVisits({ before, after, again })
  const mismatch =
    gesture &&
    proof.verdict === 'changed' &&
    gestureMismatch({ before, after, again }, gesture, after.mismatch)
  if (mismatch) {
    proof.verdict = 'broken'
    proof.reason = `The page does not show what was asked. ${mismatch}`
  }
  const pairs = before.shots.flatMap((shot, at) =>
    shot ? { old: shot, now: after.shots[at] } : [],
  )
  for (const [at, { old, now }] of pairs.entries()) {
    if (!now) continue
    const pictures = await writePictures(project.layout, run.name, old.bytes, now.bytes)
    proof.elements[at] = { label: 'The element', differences: [], ...proof.elements[at], pictures }
  }
  if (again) await openAt(commit)
  return { ...proof, seconds: Math.round((performance.now() - began) / 10) / 100 }
}

async function prove(context: ProofContext, change: ChangeToProve): Promise<Proof> {
  const { run, annotation, commit, onActivity } = change
  await advanceBranch(run.worktree, run, commit)
  try {
    const checks = await runChecks(context, change)
    const failed = checks.filter(({ status }) => status === 'failed').map(({ name }) => `"${name}"`)
    if (failed.length > 0)
      return { ...broken(`The check ${failed.join(' and ')} now fails.`), checks }
    if (!annotation.page) return { ...unverified(NO_PAGE), checks }
    onActivity('Looking at the page')
    const page = await comparePage(context, change).catch((error: unknown) =>
      unverified(shorten(messageOf(error).replace(/\nCall log:.*/s, ''), REASON_LENGTH)),
    )
    context.signal.throwIfAborted()
    return { ...page, checks }
  } finally {
    await checkOutCommit(context, change, commit)
  }
}

export function createProver(
  project: Project,
  config: Config,
  run: Run,
  signal: AbortSignal,
): Prover {
  const browserSession = createBrowserSession(project, config, run)
  const context: ProofContext = { project, config, browserSession, signal, results: new Map() }
  let warming: Promise<unknown> = Promise.resolve()
  const stop = (): void => void browserSession.close().catch(debugError)
  signal.addEventListener('abort', stop)
  return {
    warmUp({ page }) {
      // A failure to warm up will happen again during the proof, which reports it.
      if (page) warming = browserSession.open([]).catch(debugError)
    },
    prove: async (change) => warming.then(() => prove(context, change)),
    async close() {
      signal.removeEventListener('abort', stop)
      await warming
      await browserSession.close()
    },
  }
}
