import type { Annotation } from './annotation.ts'
import type { Edit } from './edit.ts'
import type { Gesture } from './gesture.ts'
import { hash } from './hash.ts'
import { chainsOf } from './rendering.ts'
import type { Source } from './source.ts'
import { mainPropertyOf } from './styles/properties.ts'
import type { Target } from './target.ts'
import { versionOf } from './thread.ts'
import type { Artifact } from './vocabulary.ts'

/** An annotation, or an edit to a requirements or design document, that needs the agent. */
export type Item = {
  /** The annotation's id, or `edit:` and the path. */
  id: string
  /** Changes when a person adds to the item, which is when it may be tried again. */
  version: string
  artifact: Artifact
  file: string | undefined
  title: string
} & ({ annotation: Annotation; edit?: undefined } | { edit: Edit; annotation?: undefined })

/** The frame that a note is about. */
export function subjectOf({ source, sourceStack, about }: Target): Source | null {
  return (about === undefined ? undefined : sourceStack[about]) ?? source
}

/** The file in which a change to a target belongs, as far as its origins tell. */
function fileToChange(target: Target, gesture: Gesture | null): string | undefined {
  const { origins, about, sourceStack } = target
  const own = subjectOf(target)?.filePath
  if (!origins || about !== undefined) return own
  const { text, styles, component } = origins
  if (gesture?.kind === 'retext' && text) return text.filePath
  if (gesture?.kind === 'restyle' && gesture.all) {
    const changed = gesture.changes.map(({ property }) => mainPropertyOf(property))
    return styles.find((it) => changed.includes(mainPropertyOf(it.property)))?.filePath ?? own
  }
  // A note on a shared component is mostly about the one use that the person pointed at.
  if (!component || component.uses < 2) return own
  if (sourceStack.some(({ filePath }) => filePath === text?.filePath)) return text?.filePath
  return component.isRoot ? component.filePath : own
}

/** The files that an annotation is about, the main one first. */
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

export const keyOf = ({ path, line, column }: Place): string =>
  `${line}:${column}:${path.replaceAll('\0', '')}`

/** Every place that an annotation names, its owners' call sites among them. */
export function placesIn({ file, targets }: Pick<Annotation, 'file' | 'targets'>): Place[] {
  const frames = targets.flatMap(({ source, sourceStack }) => [source ?? [], sourceStack].flat())
  return [
    ...(file ? [{ path: file.path, line: file.line, column: null }] : []),
    ...frames.map(placeOf),
  ]
}

/** The JSX of a target's text, look-alikes and siblings, which its source stack does not have. */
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
  const id = `edit:${path}`
  return {
    id,
    version: `${id} ${hash(patch)}`,
    artifact,
    file: path,
    title: `Edit to ${path}`,
    edit,
  }
}

/** Work that an agent listed after another item. */
export function isFollowUp({ cause, artifact }: Pick<Annotation, 'cause' | 'artifact'>): boolean {
  return cause !== null && artifact === 'code'
}
