import type { Annotation } from '../../model/annotation.ts'
import type { ClassifyFile } from '../../model/classify.ts'
import { featuresAmong, featuresOf } from '../../model/feature.ts'
import { toPatch } from '../../model/files/patch.ts'
import { plainText } from '../../model/files/text-file.ts'
import { filesOf, placesIn, type Item } from '../../model/item.ts'
import { chainOf, isOpenRun, type Run } from '../../model/run.ts'
import { approvedOnly } from '../../model/thread.ts'
import { readContent } from '../../server/project/text-files.ts'
import type { Store } from '../../server/store/store.ts'
import { takers } from '../edits/taking.ts'
import { listFiles } from '../git/renames.ts'
import { excerptsOf, type Excerpt } from './excerpts.ts'
import type { Located } from './locate.ts'

/** The background that an agent's prompt includes besides the item itself. */
export type Surroundings = {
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
  ownEdits: string[]
  /** For a follow-up, the earlier task that created it. */
  cause: { title: string; summary: string } | undefined
  /** Summaries of how the run's other variants handled the same item. */
  alternatives: string[]
}

type Sources = {
  store: Store
  run: Run
  classifyFile: ClassifyFile
  locate: (annotation: Annotation) => Promise<Located>
}

const MAX_NOTES = 20
const MAX_TRACED = 200

/** Returns the file that decides an item's feature. For a follow-up, that is the file of the item that caused it. */
async function homeOf(store: Store, { annotation, file }: Item): Promise<string | undefined> {
  const cause = annotation?.cause
  if (!cause) return file
  if (cause.startsWith('edit:')) return cause.slice('edit:'.length)
  const [origin] = await store.listAnnotations({ id: cause, withDeleted: true })
  return (origin && filesOf(origin)[0]) ?? file
}

/** Collects the background for an item's prompt. `item` has current paths; `originalFiles` are its paths as written. */
export async function readSurroundings(
  { store, run, classifyFile, locate }: Sources,
  item: Item,
  written: string[],
): Promise<Surroundings> {
  const listed = await listFiles(run.worktree)
  const features = featuresAmong(listed, classifyFile)
  const documents = featuresOf(await homeOf(store, item), features)
    .flatMap((feature) => feature.documents)
    .flatMap((path) => {
      const content = readContent(run.worktree, path)
      return content ? { path, text: plainText(content) } : []
    })

  const files = new Set([...written, ...(item.annotation ? filesOf(item.annotation) : [])])
  const open = approvedOnly(await store.listAnnotations({ status: 'open', held: false })).filter(
    ({ id }) => id !== item.id,
  )
  const named = new Set([
    ...files,
    ...(item.annotation ? placesIn(item.annotation) : []).map(({ path }) => path),
  ])
  // Finding origins takes time, so it is done only for notes that name one of the same files.
  const own = item.annotation ? filesOf(item.annotation) : written
  const neighbours: Annotation[] = []
  for (const other of open
    .filter((it) => placesIn(it).some(({ path }) => named.has(path)))
    .slice(0, MAX_TRACED)) {
    const { annotation } = await locate(other)
    if (neighbours.length < MAX_NOTES && filesOf(annotation).some((path) => own.includes(path)))
      neighbours.push(annotation)
  }

  // The user's code edits are claimed by whichever run saw them first, so look at all open runs of this checkout.
  const here = (await store.listRuns()).filter(
    (it) => isOpenRun(it) && it.checkout === run.checkout,
  )
  const taken = await Promise.all(
    [...new Set(here.map(takers.run))].map((it) => store.listTakenEdits(it)),
  )
  const passing = taken.flat().filter(({ itemId, branch }) => !itemId && branch === run.origin)
  const siblings = run.family ? await store.listRuns({ family: run.family }) : []
  return {
    documents,
    excerpts: item.annotation ? excerptsOf(run.worktree, item.annotation, new Set(listed)) : [],
    earlier: chainOf(run)
      .filter(({ id }) => id !== item.annotation?.cause)
      .slice(-MAX_NOTES),
    neighbours,
    generalNotes: open
      .filter((it) => it.artifact === 'general' && !neighbours.some(({ id }) => id === it.id))
      .slice(-MAX_NOTES),
    ownEdits: passing
      .flatMap(({ changes }) => changes.filter(({ path }) => named.has(path)))
      .map((change) => toPatch(change)),
    cause: run.items.findLast(({ id }) => id === item.annotation?.cause),
    alternatives: siblings
      .filter(({ name }) => name !== run.name)
      .flatMap(({ items }) =>
        items.filter(({ id, outcome }) => id === item.id && outcome === 'done'),
      )
      .map(({ summary }) => summary),
  }
}
