import type { Annotation } from './annotation.ts'
import type { Edit } from './edit.ts'
import { hash } from './hash.ts'
import type { Source, Target } from './target.ts'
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

/** The files that an annotation is about, the main one first. */
export function filesOf({ file, targets }: Pick<Annotation, 'file' | 'targets'>): string[] {
  const paths = [file?.path, ...targets.map((target) => subjectOf(target)?.filePath)]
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
