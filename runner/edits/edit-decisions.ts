import { mkdtempSync, mkdirSync, writeFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import type { Edit } from '../../model/runs/edit.ts'
import { PinloopError } from '../../model/error.ts'
import {
  withFormatOf,
  plainText,
  hasSameText,
  toBytes,
  toTextFile,
  type Content,
} from '../../model/files/text-file.ts'
import { applyChangeToBytes } from '../../model/files/unstored-bytes.ts'
import { editItem } from '../../model/runs/item.ts'
import { RESOLVED } from '../../model/annotations/thread.ts'
import type { Project } from '../../project/project.ts'
import { readContent, writeContent } from '../../project/system/text-files.ts'
import { git, gitBytes } from '../../project/git/git.ts'
import { editContextOf } from './edit-context.ts'
import { findEdits, type FoundEdit } from './find-edits.ts'
import { moveBaselines } from './claim-edits.ts'

/** Selects a pending edit. If `patch` is given, the edit must still match it, so the user decides on what they saw. */
export type EditRequest = { path: string; patch?: string | undefined }

function changedMeanwhile(path: string): PinloopError {
  return new PinloopError(
    'conflict',
    `The edit to ${path} has changed meanwhile. Nothing was done. Look at it again.`,
  )
}

async function findEdit(project: Project, { path, patch }: EditRequest): Promise<FoundEdit> {
  const edits = await findEdits(editContextOf(project))
  const found = edits.find(({ edit }) => edit.path === path || edit.oldPath === path)
  if (!found)
    throw new PinloopError(
      'not-found',
      `There is no pending edit to "${path}". See them all with: pinloop edits`,
    )
  if (patch !== undefined && patch !== found.edit.patch) throw changedMeanwhile(path)
  return found
}

/** Resolves the agent's open questions about an edit, since accepting or rejecting the edit answers them. */
async function resolveQuestions({ store }: Project, edit: Edit): Promise<void> {
  const asked = { cause: editItem(edit).id, waitingOn: 'person', artifact: edit.artifact } as const
  const change = { event: 'annotation.resolved', actor: 'person', state: RESOLVED } as const
  for (const { id } of await store.listAnnotations(asked))
    await store.changeAnnotation(id, () => ({ ...change, run: null }))
}

export async function acceptEdit(project: Project, request: EditRequest): Promise<Edit> {
  const found = await findEdit(project, request)
  if (!(await moveBaselines(project.store, found))) throw changedMeanwhile(request.path)
  await resolveQuestions(project, found.edit)
  return found.edit
}

type Change = FoundEdit['changes'][number]

/** Returns the content that reverts a change. Committed content is passed through git's checkout filters first. */
async function restoredContent(
  root: string,
  { path, before, after, fileBaseline }: Change,
): Promise<Content> {
  if (!before) return null
  const isCommitted = hasSameText(before, fileBaseline.rowFor(before).committed)
  const content = isCommitted
    ? (toTextFile(await gitBytes(root, ['cat-file', '--filters', `HEAD:${path}`])) ?? before)
    : before
  if (!after || before.text.includes('\r')) return content
  return { ...content, text: withFormatOf(after, plainText(content)).text }
}

/** Adds the lines of the edited file that a git filter hides to the restored content, since git has no copy of them. */
async function withHiddenLines(root: string, restored: Content, edited?: Change): Promise<Content> {
  if (!restored || !edited?.after) return restored
  const [own, path] = [toBytes(edited.after), `--path=${edited.path}`]
  const id = await git(root, ['hash-object', '-w', path, '--stdin'], { input: own })
  const before = await gitBytes(root, ['cat-file', '--filters', path, id])
  if (hasSameText(toTextFile(before) ?? null, edited.after)) return restored
  const bytes = applyChangeToBytes(edited.path, { own, before, after: toBytes(restored) })
  return (bytes && toTextFile(bytes)) ?? restored
}

/** Backs up a rejected edit as a patch, next to an exact copy of the edited file. Returns the patch's path. */
function backUpRejectedEdit(stateDir: string, { edit, changes }: FoundEdit): string {
  mkdirSync(join(stateDir, 'rejected'), { recursive: true })
  const today = new Date().toISOString().slice(0, 10)
  const folder = mkdtempSync(join(stateDir, 'rejected', `${today}-`))
  const name = join(folder, basename(edit.path))
  const rejected = changes.at(-1)?.after
  if (rejected) writeFileSync(name, toBytes(rejected))
  writeFileSync(`${name}.patch`, edit.patch)
  return `${name}.patch`
}

export async function rejectEdit(
  project: Project,
  request: EditRequest,
): Promise<Edit & { savedPatch: string }> {
  const { root, stateDir } = project.layout
  const found = await findEdit(project, request)
  const restored = await Promise.all(
    found.changes.map(async (change) =>
      withHiddenLines(root, await restoredContent(root, change), found.changes.at(-1)),
    ),
  )
  for (const { path, after } of found.changes) {
    const now = readContent(root, path)
    if (now === undefined || !hasSameText(now, after)) throw changedMeanwhile(path)
  }
  const savedPatch = backUpRejectedEdit(stateDir, found)
  // Go in reverse, so that a renamed file is removed first: its folder may occupy the path of the old file.
  for (const [index, { path, mode }] of [...found.changes.entries()].toReversed())
    writeContent(root, path, restored[index] ?? null, mode === '100755' ? 0o755 : undefined)
  await resolveQuestions(project, found.edit)
  return { ...found.edit, savedPatch }
}
