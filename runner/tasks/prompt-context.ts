import type { Annotation } from '../../model/annotations/annotation.ts'
import type { ClassifyFile } from '../../model/annotations/classify-artifact.ts'
import { featuresAmong, featuresOf } from '../../model/runs/feature.ts'
import { isSecretFile } from '../../model/files/env-files.ts'
import { toPatch } from '../../model/files/patch.ts'
import { plainText } from '../../model/files/text-file.ts'
import { filesOf, placesIn, type Item } from '../../model/runs/item.ts'
import { committedItems, isOpenRun, editedPathOf, type Run } from '../../model/runs/run.ts'
import { approvedOnly } from '../../model/annotations/thread.ts'
import { readContent } from '../../project/system/text-files.ts'
import type { Store } from '../../project/store/store.ts'
import { claimOwners } from '../edits/claim-edits.ts'
import { listFiles } from '../../project/git/renames.ts'
import { excerptsOf, type Excerpt } from './excerpts.ts'
import type { LocatedAnnotation } from './locate-annotation.ts'

/** The background that an agent's prompt includes besides the item itself. */
export type PromptContext = {
  documents: { path: string; text: string }[]
  /** Source code around the JSX of the item's elements and around their origins. */
  excerpts: Excerpt[]
  /** The changes that the run has made so far. */
  earlier: { title: string; summary: string }[]
  /** Why the built-in editor could not make the requested change itself. */
  editorsReason?: string | undefined
  /** The other open notes whose changes belong in the item's files. */
  neighbours: Annotation[]
  generalNotes: Annotation[]
  /** The user's direct edits to the item's files, as patches. */
  userPatches: string[]
  /** For a follow-up, the earlier task that created it. */
  cause: { title: string; summary: string } | undefined
  /** Summaries of how the run's other variants handled the same item. */
  alternatives: string[]
}

type Sources = {
  store: Store
  run: Run
  classifyFile: ClassifyFile
  locate: (annotation: Annotation) => Promise<LocatedAnnotation>
}

const MAX_NOTES = 20
const MAX_TRACED = 200

/** Returns the file that shows which feature an item is about. A note that an agent added uses its cause's file. */
async function featureFileOf(
  store: Store,
  { annotation, file }: Item,
): Promise<string | undefined> {
  const cause = annotation?.cause
  if (!cause) return file
  const editedPath = editedPathOf(cause)
  if (editedPath) return editedPath
  const [origin] = await store.listAnnotations({ id: cause, withDeleted: true })
  return (origin && filesOf(origin)[0]) ?? file
}

/** Collects the background for an item's prompt. `item` has current paths; `originalFiles` are its paths as written. */
export async function readPromptContext(
  { store, run, classifyFile, locate }: Sources,
  item: Item,
  originalFiles: string[],
): Promise<PromptContext> {
  const listed = (await listFiles(run.worktree)).filter((path) => !isSecretFile(path))
  const features = featuresAmong(listed, classifyFile)
  const documents = featuresOf(await featureFileOf(store, item), features)
    .flatMap((feature) => feature.documents)
    .flatMap((path) => {
      const content = readContent(run.worktree, path)
      return content ? { path, text: plainText(content) } : []
    })

  const own = item.annotation ? filesOf(item.annotation) : originalFiles
  const places = item.annotation ? placesIn(item.annotation) : []
  const named = new Set([...originalFiles, ...own, ...places.map(({ path }) => path)])
  const notes = approvedOnly(await store.listAnnotations({ status: 'open', held: false }))
  const open = notes.filter(({ id }) => id !== item.id)
  // Finding origins takes time, so it is done only for notes that name one of the same files.
  const candidates = open.filter((it) => placesIn(it).some(({ path }) => named.has(path)))
  const neighbours: Annotation[] = []
  for (const other of candidates.slice(0, MAX_TRACED)) {
    const { annotation } = await locate(other)
    if (neighbours.length < MAX_NOTES && filesOf(annotation).some((path) => own.includes(path)))
      neighbours.push(annotation)
  }

  // The user's code edits are claimed by whichever run saw them first, so look at all open runs of this checkout.
  const runs = await store.listRuns()
  const here = runs.filter((it) => isOpenRun(it) && it.checkout === run.checkout)
  const owners = [...new Set(here.map(claimOwners.run))]
  const claimed = await Promise.all(owners.map((it) => store.listClaimedEdits(it)))
  const userEdits = claimed.flat().filter(({ itemId, branch }) => !itemId && branch === run.origin)
  const variants = run.family ? await store.listRuns({ family: run.family }) : []
  return {
    documents,
    excerpts: item.annotation ? excerptsOf(run.worktree, item.annotation, new Set(listed)) : [],
    earlier: committedItems(run)
      .filter(({ id }) => id !== item.annotation?.cause)
      .slice(-MAX_NOTES),
    neighbours,
    generalNotes: open
      .filter((it) => it.artifact === 'general' && !neighbours.some(({ id }) => id === it.id))
      .slice(-MAX_NOTES),
    userPatches: userEdits
      .flatMap(({ changes }) => changes)
      .filter(({ path }) => named.has(path) && !isSecretFile(path))
      .map((change) => toPatch(change)),
    cause: run.items.findLast(({ id }) => id === item.annotation?.cause),
    alternatives: variants
      .filter(({ name }) => name !== run.name)
      .flatMap(({ items }) => items)
      .filter(({ id, outcome }) => id === item.id && outcome === 'done')
      .map(({ summary }) => summary),
  }
}
