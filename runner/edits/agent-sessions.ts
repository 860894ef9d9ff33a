import type { Annotation } from '../../model/annotations/annotation.ts'
import { PinloopError } from '../../model/error.ts'
import { approvedOnly, isClosed, WORKING } from '../../model/annotations/thread.ts'
import type { Project } from '../../project/project.ts'
import { hasObjects, readChanges } from '../../project/git/objects.ts'
import { snapshotTree } from '../../project/git/snapshot.ts'
import { tolerantEditContextOf } from './edit-context.ts'
import { baselinesIncluding } from './baselines.ts'

/** Adds an agent's changes since the git tree `since` to the baselines, so they are not edits. Returns the new tree. */
export async function addAgentWorkToBaselines(
  project: Project,
  checkout: string,
  since?: string,
): Promise<string> {
  const tree = await snapshotTree(checkout)
  if (!since) return tree
  // If `git gc` deleted the tree `since`, the agent's changes cannot be told from the user's, and stay pending edits.
  const hasOldTree = await hasObjects(checkout, [since])
  const changes = hasOldTree ? await readChanges(checkout, since, tree) : []
  const baselines = await baselinesIncluding(tolerantEditContextOf(project, checkout), changes)
  await project.store.transaction(async (tx) => {
    for (const baseline of baselines) await tx.setBaseline(baseline)
    for (const session of await tx.listAgentSessions())
      if (session.checkout === checkout) await tx.setAgentSession({ ...session, tree })
  })
  return tree
}

/** Returns why an annotation that is unapproved or closed cannot be worked on, as the rest of a sentence about it. */
export function whyNotOpen(annotation: Annotation): string | false {
  const { id, approved, status } = annotation
  if (!approved) return `waits for approval. Give it with: pinloop approve ${id}`
  return isClosed(annotation) && `is ${status}. Open it again with: pinloop reopen ${id}`
}

function requireStartable(annotation: Annotation): void {
  const { id, approved, held, status, run } = annotation
  const why =
    (approved && held && 'is held until the person presses Send.') ||
    whyNotOpen(annotation) ||
    (status === 'working' && run && `is being worked on in run "${run}".`)
  if (why) throw new PinloopError('conflict', `Annotation ${id} ${why}`)
}

/** Marks annotations as `working` for an agent that edits this checkout directly: all of them, or none. */
export async function startAgentSessions(project: Project, ids: string[]): Promise<Annotation[]> {
  const { store, layout } = project
  for (const id of ids) requireStartable(await store.getAnnotation(id))
  const active = await store.getActiveAgentSession(layout.root)
  const tree = layout.hasGit
    ? await addAgentWorkToBaselines(project, layout.root, active?.tree)
    : ''
  return store.transaction(async (tx) => {
    const started: Annotation[] = []
    for (const id of ids) {
      const startedAt = new Date().toISOString()
      await tx.setAgentSession({ id, checkout: layout.root, tree, startedAt })
      const annotation = await tx.changeAnnotation(id, (current) => {
        requireStartable(current)
        return { event: 'annotation.started', actor: 'agent', state: WORKING, run: null }
      })
      started.push(approvedOnly([annotation])[0] ?? annotation)
    }
    return started
  })
}
