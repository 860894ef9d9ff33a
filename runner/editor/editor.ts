/** The built-in editor: turns a gesture into new file contents, or explains why it cannot. It writes no files. */
import type { Annotation } from '../../model/annotation.ts'
import { inFormOf, type FileChange } from '../../model/files/text-file.ts'
import { hasOwnWords, isChange } from '../../model/gesture-title.ts'
import type { ChangeGesture } from '../../model/gesture.ts'
import { groupBy } from '../../model/group-by.ts'
import { formatCodePlace, type EditPreview } from '../../model/origins.ts'
import type { StyleTokens } from '../../model/styles/properties.ts'
import type { Target } from '../../model/target.ts'
import { readContent } from '../../server/project/text-files.ts'
import type { Store } from '../../server/store/store.ts'
import { openCodebase, type Codebase } from '../code/codebase.ts'
import { scriptFrom } from '../code/scripts.ts'
import { orUnsure, unsure, UnsureError } from '../code/unsure.ts'
import { subjectOf, subjectsOf, type Subject } from '../origins/subject.ts'
import { planMove } from './move.ts'
import { planRemove } from './remove.ts'
import { planRestyle } from './restyle.ts'
import { planRetext } from './retext.ts'
import { tailwindThemeOf, type Theme } from './tailwind/theme.ts'
import { applyEdits, type EditOption, type TextEdit } from './text-edits.ts'
import { tokensOf } from './tokens.ts'
import { removeUnusedImports } from './unused-imports.ts'

/** `root` contains the files to edit. It is either the user's `checkout` or a worktree of that checkout. */
type Folders = { root: string; checkout: string }

export type BuiltInEdit = { changes: FileChange[]; summary: string }

/** Finds the Tailwind theme through the target's outermost JSX, as its own JSX may be in a shared package. */
const themeFor = (code: Codebase, checkout: string, { sourceStack }: Target): Theme | null =>
  tailwindThemeOf(code, checkout, sourceStack.at(-1)?.filePath ?? '')

function optionsFor(subject: Subject, gesture: ChangeGesture, checkout: string): EditOption[] {
  switch (gesture.kind) {
    case 'retext':
      return planRetext(subject, gesture)
    case 'restyle':
      return planRestyle(subject, gesture, themeFor(subject.code, checkout, subject.target))
    case 'remove':
      return planRemove(subject)
    case 'move':
      return planMove(subject, gesture)
  }
}

function editedText(code: Codebase, file: string, edits: TextEdit[]): string {
  const text = applyEdits(code.text(file), edits)
  const before = code.script(file)
  if (!before) return text
  const after =
    scriptFrom(file, text) ?? unsure(`The change would leave ${file} with a syntax error.`)
  return applyEdits(text, removeUnusedImports(before, after))
}

/** Turns text edits into new file contents, preserving each file's encoding and line endings. */
function changesOf(code: Codebase, edits: TextEdit[]): FileChange[] {
  const byFile = groupBy(
    edits,
    ({ file }) => file,
    (it) => it,
  )
  const changes = [...byFile].flatMap(([path, own]) => {
    const [before, text] = [readContent(code.root, path) ?? null, editedText(code, path, own)]
    return text === code.text(path) ? [] : { path, before, after: inFormOf(before, text) }
  })
  return changes.length > 0 ? changes : unsure('The source has that value already.')
}

function chooseOption([first, ...rest]: EditOption[], all: boolean | undefined): EditOption {
  if (!first) return unsure('It found nothing to change.')
  if (all === true || !first.sharing) return first
  const { reason, places } = first.sharing
  const where = places.length > 0 ? ` (${places.slice(0, 5).map(formatCodePlace).join(', ')})` : ''
  return (
    rest.find(({ sharing }) => !sharing) ??
    unsure(
      `${reason}${where}, and the change cannot be written for this one alone. Choose "All of them" to change them all.`,
    )
  )
}

/** Computes the file changes for a note's gesture. Throws an `UnsureError` with the reason if no edit is safe. */
export async function editFor(
  store: Store,
  { root, checkout }: Folders,
  annotation: Annotation,
): Promise<BuiltInEdit> {
  const { gesture, targets, artifact } = annotation
  if (!isChange(gesture)) return unsure('It has no new text, style, move or removal.')
  if (hasOwnWords(annotation))
    unsure('The note has words of its own, which only an agent can follow.')
  if (targets.length !== 1) unsure('It is about several elements.')
  if (artifact !== 'code') unsure(`It is filed under ${artifact}, and not under code.`)
  const code = await openCodebase(root)
  const [subject] = (await subjectsOf(store, code, annotation)) as [Subject]
  const { edits, sharing } = chooseOption(optionsFor(subject, gesture, checkout), gesture.all)
  const maxLines = gesture.kind === 'move' ? 1 : 5
  const lines = [...new Set(edits.map((it) => code.lineOf(it)))].slice(0, maxLines)
  const others = sharing ? ` ${sharing.reason}, and all of them changed.` : ''
  return {
    changes: changesOf(code, edits),
    summary: `Changed ${lines.join(', ')}, with no model.${others}`,
  }
}

/** Reports which files a gesture would change, for an unsaved note whose positions refer to the current files. */
export async function previewEdit(
  root: string,
  target: Target,
  gesture: ChangeGesture,
): Promise<EditPreview> {
  const code = await openCodebase(root)
  const preview = orUnsure((): EditPreview => {
    const subject = subjectOf(code, target, () => undefined)
    const options = optionsFor(subject, gesture, root)
    const filesOf = ({ edits }: EditOption): string[] =>
      changesOf(code, edits).map(({ path }) => path)
    const [first, alone] = [chooseOption(options, true), options.find(({ sharing }) => !sharing)]
    return {
      onlyThis: alone ? filesOf(alone) : null,
      all: first.sharing && { ...first.sharing, files: filesOf(first) },
      reason: null,
    }
  })
  return preview instanceof UnsureError
    ? { onlyThis: null, all: null, reason: preview.message }
    : preview
}

export async function styleTokensFor(root: string, target: Target): Promise<StyleTokens> {
  const theme = themeFor(await openCodebase(root), root, target)
  return tokensOf(theme, target.rendering ?? { variables: {}, rootFontSize: 16 })
}
