import type { ClassifyFile } from '../annotations/classify-artifact.ts'
import { groupBy } from '../group-by.ts'
import { isDocumentArtifact } from '../enums.ts'

/** A folder with requirements and design documents. `folder` is the empty string for the project root. */
export type Feature = { folder: string; documents: string[] }

const folderOf = (path: string): string => path.slice(0, Math.max(0, path.lastIndexOf('/')))
const isTaskList = (path: string): boolean => /(^|\/)tasks\.md$/i.test(path)

/** Whether an agent that works on a feature's documents may change a file: requirements, design or `tasks.md`. */
export function isFeatureDocument(path: string, classifyFile: ClassifyFile): boolean {
  return isDocumentArtifact(classifyFile(path)) || isTaskList(path)
}

/** Groups documents into features by folder, each in dependency order: requirements, design, tasks. */
export function featuresAmong(paths: string[], classifyFile: ClassifyFile): Feature[] {
  const rankOf = (path: string): number =>
    isTaskList(path) ? 2 : classifyFile(path) === 'design' ? 1 : 0
  const documents = paths
    .filter((path) => isFeatureDocument(path, classifyFile))
    .toSorted()
    .toSorted((a, b) => rankOf(a) - rankOf(b))
  return [...groupBy(documents, folderOf)]
    .filter(([, own]) => !own.every(isTaskList))
    .map(([folder, own]) => ({ folder, documents: own }))
}

/** Returns the feature (folder of requirements and design documents) nearest above a file, or all if none is. */
export function featuresOf(file: string | undefined, features: Feature[]): Feature[] {
  const above = features
    .filter(({ folder }) => file !== undefined && (folder === '' || file.startsWith(`${folder}/`)))
    .toSorted((a, b) => b.folder.length - a.folder.length)
  return above.length > 0 ? above.slice(0, 1) : features
}
