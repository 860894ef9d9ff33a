import type { Annotation } from '../../model/annotations/annotation.ts'
import type { Edit } from '../../model/runs/edit.ts'
import { groupBy } from '../../model/group-by.ts'
import { annotationItem, editItem, type Item } from '../../model/runs/item.ts'
import { workingOrder } from '../../model/runs/working-order.ts'
import { approvedOnly, needsAgent } from '../../model/annotations/thread.ts'
import { isDocumentArtifact, type Artifact } from '../../model/enums.ts'
import type { Project } from '../../project/project.ts'
import type { Store } from '../../project/store/store.ts'
import { editContextOf } from '../edits/edit-context.ts'
import type { EditContext } from '../edits/baselines.ts'
import { findEdits } from '../edits/find-edits.ts'
import { createOriginFinder } from '../origins/origin-finder.ts'
import { createLocator } from '../tasks/locate-annotation.ts'

export type Feedback = {
  annotations: Annotation[]
  edits: Edit[]
  /** Counts notes plus edits by kind of file, such as design or code. `items` counts those that a run would work on. */
  summary: Record<Artifact | 'total' | 'items', number>
}

async function annotationItems(store: Store): Promise<Item[]> {
  const open = await store.listAnnotations({ status: 'open', waitingOn: 'agent' })
  return approvedOnly(open.filter(needsAgent)).map(annotationItem)
}

/** Returns an item for each document edit, unless the agent has an open question about that version of the edit. */
export async function editItems(store: Store, edits: Edit[]): Promise<Item[]> {
  const items: Item[] = []
  for (const item of edits.filter(({ artifact }) => isDocumentArtifact(artifact)).map(editItem)) {
    const asked = { clientId: item.version, status: 'open', waitingOn: 'person' } as const
    if ((await store.countAnnotations(asked)) === 0) items.push(item)
  }
  return items
}

/** Returns the items that wait for the agent, in working order. Edits are left out if `editContext` is null. */
export async function readItems(store: Store, editContext: EditContext | null): Promise<Item[]> {
  const found = editContext ? await findEdits(editContext, { documentsOnly: true }) : []
  const edits = found.map(({ edit }) => edit)
  return workingOrder([...(await annotationItems(store)), ...(await editItems(store, edits))])
}

/** Re-sorts items after finding their origins, so that notes whose changes belong in one file are adjacent. */
export async function orderByOrigins({ store, root }: EditContext, items: Item[]): Promise<Item[]> {
  const findOrigins = createOriginFinder(store, root)
  const withOrigins: Item[] = []
  for (const item of items)
    withOrigins.push(item.annotation ? annotationItem(await findOrigins(item.annotation)) : item)
  return workingOrder(withOrigins)
}

/** Returns the checkout's pending edits in the order in which a run would handle them. */
export async function listEdits(project: Project): Promise<Edit[]> {
  const found = await findEdits(editContextOf(project))
  return workingOrder(found.map(({ edit }) => editItem(edit))).flatMap(({ edit }) => edit ?? [])
}

export async function readFeedback(project: Project): Promise<Feedback> {
  const { store, layout } = project
  const edits = await listEdits(project)
  const locate = createLocator(store, layout.root)
  const located: Item[] = []
  for (const { annotation } of await annotationItems(store))
    if (annotation) located.push(annotationItem((await locate(annotation)).annotation))
  const annotations = workingOrder(located).flatMap(({ annotation }) => annotation ?? [])

  const all = [...annotations, ...edits]
  const items = annotations.length + (await editItems(store, edits)).length
  const summary = { requirements: 0, design: 0, code: 0, general: 0, total: all.length, items }
  for (const { artifact } of all) summary[artifact] += 1
  return { annotations, edits, summary }
}

export type FileFeedback = { path: string | null; annotations: Annotation[]; edit: Edit | null }

/** Groups feedback by file, in working order. The group for feedback with no file comes last. */
export function groupByFile({ annotations, edits }: Feedback): FileFeedback[] {
  const items = workingOrder([...annotations.map(annotationItem), ...edits.map(editItem)])
  return [...groupBy(items, (it) => it.file ?? null)]
    .map(([path, own]) => ({
      path,
      annotations: own.flatMap(({ annotation }) => annotation ?? []),
      edit: own.find(({ edit }) => edit)?.edit ?? null,
    }))
    .toSorted((a, b) => Number(!a.path) - Number(!b.path))
}
