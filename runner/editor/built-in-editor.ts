/** The built-in editor: turns a gesture into new file contents, or explains why it cannot. It writes no files. */
import type { Annotation } from '../../model/annotations/annotation.ts'
import { withFormatOf, type FileChange } from '../../model/files/text-file.ts'
import { hasWrittenText, isChangeGesture } from '../../model/annotations/gesture-title.ts'
import type { ChangeGesture } from '../../model/annotations/gesture.ts'
import { groupBy } from '../../model/group-by.ts'
import type { EditPreview } from '../../model/annotations/origins.ts'
import type { StyleTokens } from '../../model/styles/properties.ts'
import type { Target } from '../../model/annotations/target.ts'
import { readContent } from '../../project/system/text-files.ts'
import type { Store } from '../../project/store/store.ts'
import { formatPosition } from '../../model/format-position.ts'
import { openCodebase, type Codebase } from '../code/codebase.ts'
import { loadScript } from '../code/parsed-scripts.ts'
import { catchUnsure, throwUnsure, UnsureError } from '../code/unsure-error.ts'
import {
  createTargetContext,
  loadTargetContexts,
  type TargetContext,
} from '../origins/target-context.ts'
import { planMove } from './move-element.ts'
import { planRemove } from './remove-element.ts'
import { planRestyle } from './change-style.ts'
import { planRetext } from './change-text.ts'
import { tailwindThemeOf, type TailwindTheme } from './tailwind-theme.ts'
import { applyEdits, type EditOption, type TextEdit } from './text-edits.ts'
import { designTokensOf } from './design-tokens.ts'
import { removeUnusedImports } from './unused-imports.ts'

/** `root` contains the files to edit. It is either the user's `checkout` or a worktree of that checkout. */
type Folders = { root: string; checkout: string }

type BuiltInEdit = { changes: FileChange[]; summary: string }

/** Finds the Tailwind theme from the file of a target's outermost owner, as its own JSX may be in a shared package. */
const themeFor = (code: Codebase, checkout: string, target: Target): TailwindTheme | null =>
  tailwindThemeOf(code, checkout, target.sourceStack.at(-1)?.filePath ?? '')

function planGesture(
  context: TargetContext,
  gesture: ChangeGesture,
  checkout: string,
): EditOption[] {
  switch (gesture.kind) {
    case 'retext':
      return planRetext(context, gesture)
    case 'restyle':
      return planRestyle(context, gesture, themeFor(context.code, checkout, context.target))
    case 'remove':
      return planRemove(context)
    case 'move':
      return planMove(context, gesture)
  }
}

function editedText(code: Codebase, file: string, edits: TextEdit[]): string {
  const text = applyEdits(code.text(file), edits)
  const before = code.script(file)
  if (!before) return text
  const after =
    loadScript(file, text) ?? throwUnsure(`The change would leave ${file} with a syntax error.`)
  return applyEdits(text, removeUnusedImports(before, after))
}

/** Turns text edits into new file contents, preserving each file's encoding and line endings. */
function toFileChanges(code: Codebase, edits: TextEdit[]): FileChange[] {
  const changes = [...groupBy(edits, ({ file }) => file)].flatMap(([path, own]) => {
    const [before, text] = [readContent(code.root, path) ?? null, editedText(code, path, own)]
    return text === code.text(path) ? [] : { path, before, after: withFormatOf(before, text) }
  })
  return changes.length > 0 ? changes : throwUnsure('The source has that value already.')
}

function chooseOption([first, ...rest]: EditOption[], all: boolean | undefined): EditOption {
  if (!first) return throwUnsure('It found nothing to change.')
  if (all === true || !first.sharing) return first
  const { reason, places } = first.sharing
  const where = places.length > 0 ? ` (${places.slice(0, 5).map(formatPosition).join(', ')})` : ''
  return (
    rest.find(({ sharing }) => !sharing) ??
    throwUnsure(
      `${reason}${where}, and the change cannot be written for this one alone. Choose "All of them" to change them all.`,
    )
  )
}

/** Computes the file changes for a note's gesture. Throws an `UnsureError` with the reason if no edit is safe. */
export async function planBuiltInEdit(
  store: Store,
  { root, checkout }: Folders,
  annotation: Annotation,
): Promise<BuiltInEdit> {
  const { gesture, targets, artifact } = annotation
  if (!isChangeGesture(gesture)) return throwUnsure('It has no new text, style, move or removal.')
  if (hasWrittenText(annotation))
    throwUnsure('The note has words of its own, which only an agent can follow.')
  if (targets.length !== 1) throwUnsure('It is about several elements.')
  if (artifact !== 'code') throwUnsure(`It is filed under ${artifact}, and not under code.`)
  const code = await openCodebase(root)
  const [context] = (await loadTargetContexts(store, code, annotation)) as [TargetContext]
  const { edits, sharing } = chooseOption(planGesture(context, gesture, checkout), gesture.all)
  const maxLines = gesture.kind === 'move' ? 1 : 5
  const lines = [...new Set(edits.map((it) => code.formatLine(it)))].slice(0, maxLines)
  const others = sharing ? ` ${sharing.reason}, and all of them changed.` : ''
  return {
    changes: toFileChanges(code, edits),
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
  const preview = catchUnsure((): EditPreview => {
    const context = createTargetContext(code, target, () => undefined)
    const options = planGesture(context, gesture, root)
    const filesOf = ({ edits }: EditOption): string[] =>
      toFileChanges(code, edits).map(({ path }) => path)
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
  return designTokensOf(theme, target.rendering ?? { variables: {}, rootFontSize: 16 })
}
