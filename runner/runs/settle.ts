import { randomUUID } from 'node:crypto'
import { relative, resolve, sep } from 'node:path'
import type { Annotation, Author, Message } from '../../model/annotation.ts'
import { annotationItem, type Item } from '../../model/item.ts'
import { LIMITS } from '../../model/limits.ts'
import { NO_PAGE } from '../../model/proof/proof.ts'
import { proofInBrief } from '../../model/proof/words.ts'
import { openItems, type Run } from '../../model/run.ts'
import { shorten } from '../../model/text.ts'
import {
  RESOLVED,
  versionOf,
  WAITING_ON_AGENT,
  WAITING_ON_PERSON,
  type ThreadState,
} from '../../model/thread.ts'
import { isInside } from '../../server/project/text-files.ts'
import type { AnnotationDraft } from '../../server/store/annotation-adds.ts'
import type { NewRunItem } from '../../server/store/runs.ts'
import type { Store } from '../../server/store/store.ts'
import { giveEditsBack, takers } from '../edits/taking.ts'
import type { Attempt } from '../tasks/attempt.ts'
import { siblingsOf } from './claims.ts'

const QUOTED_PATCH_CHARACTERS = 4000

export function agentMessage(body: string, name = 'Pinloop'): Omit<Message, 'createdAt'> {
  return { author: { kind: 'agent', name }, body, approved: true }
}

/** Returns the common fields of an annotation that a run creates for an item: a follow-up or a question. */
function ownDraft(
  run: Run,
  { id, annotation }: Item,
): Omit<AnnotationDraft, 'note' | 'file' | 'artifact'> {
  const author: Author = { kind: 'agent', name: run.agent }
  return {
    page: annotation?.page ?? null,
    context: annotation?.context ?? null,
    author,
    approved: true,
    clientId: randomUUID(),
    run: run.name,
    cause: id,
  }
}

/** Parses the `path:line` that a follow-up names. Returns null if the path is outside the project. */
function fileOf({ worktree }: Run, named: string | undefined): Annotation['file'] {
  const [, file = '', line] = /^(.*?)(?::(\d+)(?::\d+)?)?$/s.exec(named ?? '') ?? []
  const path = relative(worktree, resolve(worktree, file)).split(sep).join('/')
  return path.length <= 1000 && isInside(worktree, path)
    ? { path, line: Number(line) || null }
    : null
}

async function addFollowUps(
  tx: Store,
  run: Run,
  item: Item,
  { followUps }: Attempt,
): Promise<Item[]> {
  const added: Item[] = []
  const fitting = followUps.slice(0, LIMITS.followUpsPerTask - 1)
  const rest = followUps.slice(fitting.length)
  const last =
    rest.length > 1
      ? [{ note: rest.map(({ note }) => `- ${note}`).join('\n'), file: undefined }]
      : rest
  for (const { note, file } of [...fitting, ...last]) {
    const content = {
      note: shorten(note.trim(), LIMITS.noteCharacters),
      file: fileOf(run, file),
      artifact: 'code',
    } as const
    added.push(annotationItem(await tx.addAnnotation({ ...ownDraft(run, item), ...content })))
  }
  return added
}

function stateAfter(
  { outcome }: Attempt,
  handed: Item,
  current: Annotation,
  isDoneElsewhere: boolean,
): ThreadState {
  // The user added to the thread during the task, so the annotation needs the agent again.
  if (versionOf(current) !== handed.version) return WAITING_ON_AGENT
  if (outcome === 'done' || isDoneElsewhere) return RESOLVED
  return outcome === 'failed' ? WAITING_ON_AGENT : WAITING_ON_PERSON
}

/** Returns the agent's reply: its summary plus a line about the proof, unless that is `broken` or had no page. */
function replyOf({ summary, proof }: Attempt): string {
  const isTelling = proof && proof.verdict !== 'broken' && proof.reason !== NO_PAGE
  return isTelling ? `${summary}\n\n${proofInBrief(proof)}` : summary
}

async function settleAnnotation(tx: Store, run: Run, item: Item, attempt: Attempt): Promise<void> {
  const { speaker } = attempt
  const message = agentMessage(replyOf(attempt), run.family ? `${speaker}, ${run.name}` : speaker)
  const isDoneElsewhere = (await siblingsOf(tx, run))
    .flatMap(openItems)
    .some(({ id }) => id === item.id)
  await tx.changeAnnotation(
    item.id,
    (current) => {
      const isHeld = current.status === 'working' && current.run === run.name
      if (!isHeld) return { event: 'message.added', actor: 'agent', message }
      const state = stateAfter(attempt, item, current, isDoneElsewhere)
      const event = state === RESOLVED ? 'annotation.resolved' : 'message.added'
      return { event, actor: 'agent', message, state }
    },
    { withDeleted: true },
  )
}

/** Records the outcome for an edit. A question about it creates an annotation, and the edit stays pending. */
async function settleEdit(
  tx: Store,
  run: Run,
  item: Item,
  { outcome, summary, speaker }: Attempt,
): Promise<void> {
  if (outcome === 'done') return tx.passTakenEdits(takers.task(run), takers.run(run))
  await giveEditsBack(tx, takers.task(run))
  if (outcome === 'failed' || !item.edit) return
  const { path, patch, artifact, change } = item.edit
  const { id } = await tx.addAnnotation({
    ...ownDraft(run, item),
    ...WAITING_ON_PERSON,
    clientId: item.version,
    note: `About your edit to ${path}:\n${shorten(patch.slice(Math.max(0, patch.indexOf('@@'))), QUOTED_PATCH_CHARACTERS)}`,
    file: change === 'deleted' ? null : { path, line: null },
    artifact,
  })
  await tx.changeAnnotation(
    id,
    () => ({
      event: 'message.added',
      actor: 'agent',
      message: agentMessage(summary, speaker),
      state: WAITING_ON_PERSON,
      deleted: false,
    }),
    { withDeleted: true },
  )
}

/** Records a task's outcome on the run and on its item in one transaction, and returns the new follow-ups. */
export function settle(
  store: Store,
  run: Run,
  item: Item,
  attempt: Attempt & Pick<NewRunItem, 'seconds' | 'usage'>,
): Promise<Item[]> {
  return store.transaction(async (tx) => {
    await tx.addRunItem(run.name, {
      ...attempt,
      id: item.id,
      title: item.title,
      cause: item.annotation?.cause ?? null,
    })
    await (item.edit ? settleEdit : settleAnnotation)(tx, run, item, attempt)
    return addFollowUps(tx, run, item, attempt)
  })
}
