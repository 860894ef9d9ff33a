import { randomUUID } from 'node:crypto'
import { relative, resolve, sep } from 'node:path'
import type { Annotation, Message } from '../../model/annotations/annotation.ts'
import { annotationItem, type Item } from '../../model/runs/item.ts'
import { LIMITS } from '../../model/limits.ts'
import { NO_PAGE } from '../../model/proof/proof.ts'
import { summarizeProof } from '../../model/proof/format-proof.ts'
import { openItems, type Run } from '../../model/runs/run.ts'
import { shorten } from '../../model/text.ts'
import {
  RESOLVED,
  versionOf,
  WAITING_ON_AGENT,
  WAITING_ON_PERSON,
  type ThreadState,
} from '../../model/annotations/thread.ts'
import { isInsideProject } from '../../project/system/text-files.ts'
import type { AnnotationDraft } from '../../project/store/annotation-inserts.ts'
import type { NewRunItem } from '../../project/store/runs.ts'
import type { Store } from '../../project/store/store.ts'
import type { ComputeChange } from '../../project/store/annotation-updates.ts'
import { releaseEdits, claimOwners } from '../edits/claim-edits.ts'
import type { Attempt } from '../tasks/attempt.ts'
import { listOtherVariants } from './claim-items.ts'

const QUOTED_PATCH_CHARACTERS = 4000

export function agentMessage(body: string, name = 'Pinloop'): Omit<Message, 'createdAt'> {
  return { author: { kind: 'agent', name }, body, approved: true }
}

/** Returns the common fields of an annotation that a run creates for an item: a follow-up or a question. */
function draftForItem(
  run: Run,
  { id, annotation }: Item,
): Omit<AnnotationDraft, 'note' | 'file' | 'artifact'> {
  return {
    page: annotation?.page ?? null,
    context: annotation?.context ?? null,
    author: { kind: 'agent', name: run.agent },
    approved: true,
    clientId: randomUUID(),
    run: run.name,
    cause: id,
  }
}

/** Parses the `path:line` that a follow-up names. Returns null if the path is outside the project. */
function parseFollowUpFile({ worktree }: Run, named: string | undefined): Annotation['file'] {
  const [, file = '', line] = /^(.*?)(?::(\d+)(?::\d+)?)?$/s.exec(named ?? '') ?? []
  const path = relative(worktree, resolve(worktree, file)).split(sep).join('/')
  if (path.length > 1000 || !isInsideProject(worktree, path)) return null
  return { path, line: Number(line) || null }
}

async function addFollowUps(tx: Store, run: Run, item: Item, attempt: Attempt): Promise<Item[]> {
  const { followUps } = attempt
  const added: Item[] = []
  const fitting = followUps.slice(0, LIMITS.followUpsPerTask - 1)
  const rest = followUps.slice(fitting.length)
  const combined = { note: rest.map(({ note }) => `- ${note}`).join('\n'), file: undefined }
  const last = rest.length > 1 ? [combined] : rest
  for (const { note, file } of [...fitting, ...last]) {
    const draft = { ...draftForItem(run, item), note: shorten(note.trim(), LIMITS.noteCharacters) }
    const about = { file: parseFollowUpFile(run, file), artifact: 'code' } as const
    added.push(annotationItem(await tx.addAnnotation({ ...draft, ...about })))
  }
  return added
}

function stateAfter(
  { outcome }: Attempt,
  original: Item,
  current: Annotation,
  isDoneElsewhere: boolean,
): ThreadState {
  // The user added to the thread during the task, so the annotation needs the agent again.
  if (versionOf(current) !== original.version) return WAITING_ON_AGENT
  if (outcome === 'done' || isDoneElsewhere) return RESOLVED
  return outcome === 'failed' ? WAITING_ON_AGENT : WAITING_ON_PERSON
}

/** Returns the agent's reply: its summary plus a line about the proof, unless that is `broken` or had no page. */
function replyOf({ summary, proof }: Attempt): string {
  const isInformative = proof && proof.verdict !== 'broken' && proof.reason !== NO_PAGE
  return isInformative ? `${summary}\n\n${summarizeProof(proof)}` : summary
}

async function recordNoteOutcome(tx: Store, run: Run, item: Item, attempt: Attempt): Promise<void> {
  const { speaker } = attempt
  const message = agentMessage(replyOf(attempt), run.family ? `${speaker}, ${run.name}` : speaker)
  const isDoneElsewhere = (await listOtherVariants(tx, run))
    .flatMap(openItems)
    .some(({ id }) => id === item.id)
  const addReply: ComputeChange = (current) => {
    const isClaimed = current.status === 'working' && current.run === run.name
    if (!isClaimed) return { event: 'message.added', actor: 'agent', message }
    const state = stateAfter(attempt, item, current, isDoneElsewhere)
    const event = state === RESOLVED ? 'annotation.resolved' : 'message.added'
    return { event, actor: 'agent', message, state }
  }
  await tx.changeAnnotation(item.id, addReply, { withDeleted: true })
}

/** Records the outcome for an edit. A question about it creates an annotation, and the edit stays pending. */
async function recordEditOutcome(tx: Store, run: Run, item: Item, attempt: Attempt): Promise<void> {
  const { outcome, summary, speaker } = attempt
  if (outcome === 'done')
    return tx.reassignClaimedEdits(claimOwners.task(run), claimOwners.run(run))
  await releaseEdits(tx, claimOwners.task(run))
  if (outcome === 'failed' || !item.edit) return
  const { path, patch, artifact, change } = item.edit
  const { id } = await tx.addAnnotation({
    ...draftForItem(run, item),
    ...WAITING_ON_PERSON,
    clientId: item.version,
    note: `About your edit to ${path}:\n${shorten(patch.slice(Math.max(0, patch.indexOf('@@'))), QUOTED_PATCH_CHARACTERS)}`,
    file: change === 'deleted' ? null : { path, line: null },
    artifact,
  })
  const message = agentMessage(summary, speaker)
  const reply = { event: 'message.added', actor: 'agent', message } as const
  const question = { ...reply, state: WAITING_ON_PERSON, deleted: false }
  await tx.changeAnnotation(id, () => question, { withDeleted: true })
}

/** Records a task's outcome on its run and item in one transaction. Returns the follow-up notes the agent added. */
export function recordOutcome(
  store: Store,
  run: Run,
  item: Item,
  attempt: Attempt & Pick<NewRunItem, 'seconds' | 'usage'>,
): Promise<Item[]> {
  return store.transaction(async (tx) => {
    const cause = item.annotation?.cause ?? null
    await tx.addRunItem(run.name, { ...attempt, id: item.id, title: item.title, cause })
    await (item.edit ? recordEditOutcome : recordNoteOutcome)(tx, run, item, attempt)
    return addFollowUps(tx, run, item, attempt)
  })
}
