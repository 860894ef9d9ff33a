import type { Annotation } from '../annotations/annotation.ts'
import type { Edit } from './edit.ts'
import type { Gesture } from '../annotations/gesture.ts'
import { hash } from '../hash.ts'
import { chainsOf } from '../annotations/rendering.ts'
import type { Source } from '../source.ts'
import { mainPropertyOf } from '../styles/properties.ts'
import type { Target } from '../annotations/target.ts'
import { versionOf } from '../annotations/thread.ts'
import type { Artifact } from '../enums.ts'
import { editItemId } from './run.ts'

/** A unit of work for a run: an annotation, or the user's edit to a requirements or design document. */
export type Item = {
  /** The annotation's id, or `edit:` followed by the edited file's path. */
  id: string
  /** Changes when a person rewrites or adds to the item. A run may retry an item once its version has changed. */
  version: string
  artifact: Artifact
  file: string | undefined
  title: string
} & ({ annotation: Annotation; edit?: undefined } | { edit: Edit; annotation?: undefined })

/** Returns the file that most likely has to change for an element, judging by where its text and styles are written. */
function fileToChange(target: Target, gesture: Gesture | null): string | undefined {
  const { origins, about, source, sourceStack } = target
  const chosen = about === undefined ? undefined : sourceStack[about]
  const own = (chosen ?? source)?.filePath
  if (!origins || about !== undefined) return own
  const { text, styles, component } = origins
  if (gesture?.kind === 'retext' && text) return text.filePath
  if (gesture?.kind === 'restyle' && gesture.all) {
    const changed = gesture.changes.map(({ property }) => mainPropertyOf(property))
    return styles.find((it) => changed.includes(mainPropertyOf(it.property)))?.filePath ?? own
  }
  // A note on a shared component usually means the one use that the user pointed at, not the component itself.
  if (!component || component.uses < 2) return own
  if (sourceStack.some(({ filePath }) => filePath === text?.filePath)) return text?.filePath
  return component.isRoot ? component.filePath : own
}

/** Returns the files that an annotation is about, the main one first. */
export function filesOf({ file, targets, gesture }: Annotation): string[] {
  const paths = [file?.path, ...targets.map((target) => fileToChange(target, gesture))]
  return [...new Set(paths.filter((path) => path !== undefined))]
}

export type Place = { path: string; line: number | null; column: number | null }

export const placeOf = ({ filePath, lineNumber, columnNumber }: Source): Place => ({
  path: filePath,
  line: lineNumber,
  column: columnNumber,
})

export const placeKey = ({ path, line, column }: Place): string =>
  `${line}:${column}:${path.replaceAll('\0', '')}`

/** Lists the source positions in an annotation, including the call sites of the components around its elements. */
export function placesIn({ file, targets }: Pick<Annotation, 'file' | 'targets'>): Place[] {
  const frames = targets.flatMap(({ source, sourceStack }) => [source ?? [], sourceStack].flat())
  return [
    ...(file ? [{ path: file.path, line: file.line, column: null }] : []),
    ...frames.map(placeOf),
  ]
}

/** Lists the JSX positions saved on how a note's elements were rendered: of their texts, similar texts and siblings. */
export function renderedPlacesIn({ targets }: Pick<Annotation, 'targets'>): Place[] {
  return targets
    .flatMap(({ rendering }) => (rendering ? chainsOf(rendering) : []))
    .flatMap(({ frames }) => frames.map(({ source }) => placeOf(source)))
}

export function annotationItem(annotation: Annotation): Item {
  const { id, artifact, note } = annotation
  const [file] = filesOf(annotation)
  return { id, version: versionOf(annotation), artifact, file, title: note, annotation }
}

export function editItem(edit: Edit): Item {
  const { path, artifact, patch } = edit
  const id = editItemId(path)
  const version = `${id} ${hash(patch)}`
  return { id, version, artifact, file: path, title: `Edit to ${path}`, edit }
}

/** Whether an annotation is a follow-up: code work that an agent requested after finishing another item. */
export function isFollowUp({ cause, artifact }: Pick<Annotation, 'cause' | 'artifact'>): boolean {
  return cause !== null && artifact === 'code'
}
