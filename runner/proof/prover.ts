import type { Annotation } from '../../model/annotation.ts'
import type { Config } from '../../model/config.ts'
import { debugError } from '../../model/debug.ts'
import { messageOf } from '../../model/error.ts'
import type { ChangeGesture } from '../../model/gesture.ts'
import { compareSights } from '../../model/proof/compare.ts'
import { gestureMismatch } from '../../model/proof/gesture-check.ts'
import {
  NO_PAGE,
  unverified,
  type CheckProof,
  type PageProof,
  type Proof,
} from '../../model/proof/proof.ts'
import { judgeVisits } from '../../model/proof/verdict.ts'
import { lastCommit, type Run } from '../../model/run.ts'
import { shorten } from '../../model/text.ts'
import type { Project } from '../../server/project/project.ts'
import { diffTrees } from '../git/objects.ts'
import { readCheckout } from '../git/status.ts'
import { keepChange } from '../worktrees/keep.ts'
import { advanceBranch, currentTree, resetWorktree } from '../worktrees/worktree.ts'
import { checksOf, judgeCheck, runCheck, type CheckResult } from './checks.ts'
import { writePictures } from './pictures.ts'
import { createStage, type Stage } from './stage.ts'
import { visit, type Venue } from './visit.ts'

const REASON_LENGTH = 2000

/** The change to prove: the commit that one code task made for an annotation. */
export type Case = {
  run: Run
  annotation: Annotation
  commit: string
  /** Set for a change by the built-in editor. The verdict is `broken` unless the page shows exactly this gesture. */
  gesture?: ChangeGesture | undefined
  onActivity: (activity: string) => void
  /** Called with the path of a backup, if the user edited the worktree during the proof and those edits were saved. */
  onKept?: (path: string) => void
}

export type Prover = {
  /** Starts the preview and the browser ahead of time, while the agent is still working. */
  warmUp: (annotation: Annotation) => void
  /** Runs the checks and compares the page before and after the change. Leaves the worktree at the change's commit. */
  prove: (subject: Case) => Promise<Proof>
  close: () => Promise<void>
}

type Means = {
  project: Project
  config: Config
  stage: Stage
  signal: AbortSignal
  results: Map<string, CheckResult>
}

/** Resets the worktree to a commit. First backs up any edits that the user made there, which the reset would erase. */
async function moveTo(
  { project }: Means,
  { run, commit, onKept }: Case,
  at: string,
): Promise<void> {
  const { head, dirty } = await readCheckout(run.worktree)
  if (dirty.size > 0) {
    const kept = await keepChange(
      project.layout,
      run,
      'during-proof',
      head ?? commit,
      await currentTree(run.worktree, run),
    )
    for (const path of kept) onKept?.(path)
  }
  if (dirty.size > 0 || head !== at) await resetWorktree(run, at)
}

/** Runs the configured checks on the change. A failing check also runs on the parent commit, and results are cached. */
async function runChecks(means: Means, subject: Case): Promise<CheckProof[]> {
  const { config, signal, results } = means
  const { run, commit, onActivity } = subject
  const proofs: CheckProof[] = []
  for (const [index, check] of checksOf(config).entries()) {
    const resultAt = async (at: string): Promise<CheckResult> => {
      const key = `${index} ${at}`
      if (!results.has(key)) await moveTo(means, subject, at)
      const result = results.get(key) ?? (await runCheck(check, run.worktree, signal))
      results.set(key, result)
      return result
    }
    onActivity(`Checking: ${check.name}`)
    const after = await resultAt(commit)
    proofs.push(
      judgeCheck(check.name, after, after.failure ? await resultAt(lastCommit(run)) : undefined),
    )
  }
  return proofs
}

/**
 * Loads the page before and after the change. If they differ, loads the old commit again to rule out what the page
 * changes by itself.
 */
async function lookAtPage(means: Means, subject: Case): Promise<PageProof> {
  const { project, stage, signal } = means
  const { run, annotation, commit, gesture } = subject
  const parent = lastCommit(run)
  const changed = (await diffTrees(run.worktree, parent, commit)).map(({ path }) => path)
  const openAt = async (at: string): Promise<Venue> => {
    signal.throwIfAborted()
    await moveTo(means, subject, at)
    return stage.open(changed)
  }
  const venue = await openAt(parent)
  const began = performance.now()
  const before = await visit(venue, annotation)
  const later = await openAt(commit).catch((error: unknown) => messageOf(error))
  if (typeof later === 'string')
    return { ...unverified(`The app no longer starts. ${later}`), verdict: 'broken' }
  const after = await visit(later, annotation, { first: before, gesture })
  const sourcesOf = [...new Set(compareSights(before, after).findings.map(({ index }) => index))]
  const differs = after.thrown.length > 0 || sourcesOf.length > 0
  const again = differs
    ? await visit(await openAt(parent), annotation, { first: before, sourcesOf })
    : undefined

  const proof = judgeVisits({ before, after, again })
  const mismatch =
    gesture &&
    proof.verdict === 'changed' &&
    gestureMismatch({ before, after, again }, gesture, after.mismatch)
  if (mismatch)
    Object.assign(proof, {
      verdict: 'broken',
      reason: `The page does not show what was asked. ${mismatch}`,
    })
  const found = before.shots.flatMap((shot, at) => (shot ? { shot, twin: after.shots[at] } : []))
  for (const [at, { shot, twin }] of found.entries()) {
    if (!twin) continue
    const element = (proof.elements[at] ??= {
      label: 'The element',
      differences: [],
      pictures: null,
    })
    element.pictures = await writePictures(project.layout, run.name, shot.bytes, twin.bytes)
  }
  if (again) await openAt(commit)
  return { ...proof, seconds: Math.round((performance.now() - began) / 10) / 100 }
}

async function prove(means: Means, subject: Case): Promise<Proof> {
  const { run, annotation, commit, onActivity } = subject
  await advanceBranch(run.worktree, run, commit)
  try {
    const checks = await runChecks(means, subject)
    const failed = checks.filter(({ status }) => status === 'failed').map(({ name }) => `"${name}"`)
    if (failed.length > 0)
      return {
        ...unverified(`The check ${failed.join(' and ')} now fails.`),
        verdict: 'broken',
        checks,
      }
    if (!annotation.page) return { ...unverified(NO_PAGE), checks }
    onActivity('Looking at the page')
    const page = await lookAtPage(means, subject).catch((error: unknown) =>
      unverified(shorten(messageOf(error).replace(/\nCall log:.*/s, ''), REASON_LENGTH)),
    )
    means.signal.throwIfAborted()
    return { ...page, checks }
  } finally {
    await moveTo(means, subject, commit)
  }
}

export function createProver(
  project: Project,
  config: Config,
  run: Run,
  signal: AbortSignal,
): Prover {
  const stage = createStage(project, config, run)
  const means = { project, config, stage, signal, results: new Map<string, CheckResult>() }
  let warming: Promise<unknown> = Promise.resolve()
  const stop = (): void => void stage.close().catch(debugError)
  signal.addEventListener('abort', stop)
  return {
    warmUp({ page }) {
      // A failure to warm up will happen again during the proof, which reports it.
      if (page) warming = stage.open([]).catch(debugError)
    },
    prove: async (subject) => warming.then(() => prove(means, subject)),
    async close() {
      signal.removeEventListener('abort', stop)
      await warming
      await stage.close()
    },
  }
}
