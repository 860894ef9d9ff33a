import type { ClassifyFile } from './classify.ts'
import { groupBy } from './group-by.ts'
import { isDocumentArtifact } from './vocabulary.ts'

/** A folder of requirements and design documents. The root is the empty string. */
export type Feature = { folder: string; documents: string[] }

const folderOf = (path: string): string => path.slice(0, Math.max(0, path.lastIndexOf('/')))
const isTaskList = (path: string): boolean => /(^|\/)tasks\.md$/i.test(path)

/** What the feature editor may change. */
export function isFeatureDocument(path: string, classifyFile: ClassifyFile): boolean {
  return isDocumentArtifact(classifyFile(path)) || isTaskList(path)
}

/** Each feature's documents are in dependency order: requirements, design, tasks. */
export function featuresAmong(paths: string[], classifyFile: ClassifyFile): Feature[] {
  const rankOf = (path: string): number =>
    isTaskList(path) ? 2 : classifyFile(path) === 'design' ? 1 : 0
  const documents = paths
    .filter((path) => isFeatureDocument(path, classifyFile))
    .toSorted()
    .toSorted((a, b) => rankOf(a) - rankOf(b))
  return [...groupBy(documents, folderOf, (path) => path)]
    .filter(([, own]) => !own.every(isTaskList))
    .map(([folder, own]) => ({ folder, documents: own }))
}

/** The nearest feature above a file. Where there is none, any of them may be the one. */
export function featuresOf(file: string | undefined, features: Feature[]): Feature[] {
  const above = features
    .filter(({ folder }) => file !== undefined && (folder === '' || file.startsWith(`${folder}/`)))
    .toSorted((a, b) => b.folder.length - a.folder.length)
  return above.length > 0 ? above.slice(0, 1) : features
}
