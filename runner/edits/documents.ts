import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { encodingProblem } from '../../model/text-encoding.ts'
import { PinloopError } from '../../model/error.ts'
import { featuresAmong, isFeatureDocument, type Feature } from '../../model/runs/feature.ts'
import { mergeChange } from '../../model/files/line-merge.ts'
import { withFormatOf, plainText, type Content } from '../../model/files/text-file.ts'
import type { Project } from '../../project/project.ts'
import { readContent, writeContent } from '../../project/system/text-files.ts'
import { listFiles } from '../../project/git/renames.ts'
import { requireRepository } from '../../project/git/repository.ts'
import { editContextOf } from './edit-context.ts'

export type Document = { path: string; text: string }

export async function listFeatures(project: Project): Promise<Feature[]> {
  await requireRepository(project.layout)
  const { root, classifyFile } = editContextOf(project)
  const paths = (await listFiles(root)).filter(
    (path) => isFeatureDocument(path, classifyFile) && existsSync(join(root, path)),
  )
  return featuresAmong(paths, classifyFile)
}

function contentOf(project: Project, path: string): Content {
  const { root, classifyFile } = editContextOf(project)
  const content = isFeatureDocument(path, classifyFile) ? readContent(root, path) : undefined
  if (content === undefined)
    throw new PinloopError('not-found', `"${path}" is not one of the project's documents.`)
  const problem = content && encodingProblem(content, path)
  if (problem) throw new PinloopError('not-ready', problem)
  return content
}

export function readDocument(project: Project, path: string): Document {
  const content = contentOf(project, path)
  if (content) return { path, text: plainText(content) }
  throw new PinloopError('not-found', `There is no document "${path}".`)
}

/** Saves a document, merging in changes made on disk since `base`: the text the user began with, or null if new. */
export function saveDocument(
  project: Project,
  { path, text, base }: Document & { base: string | null },
): Document {
  const plain = (it: string): Content => withFormatOf(null, it.replace(/\r\n?/g, '\n'))
  const change = { before: base === null ? null : plain(base), after: plain(text) }
  const { content, clean } = mergeChange(contentOf(project, path), change)
  if (!clean)
    throw new PinloopError(
      'conflict',
      `${path} has changed on disk in the lines that you edited. Nothing was saved. Copy your text, and open the document again.`,
    )
  writeContent(project.layout.root, path, content)
  return { path, text: plainText(content) }
}
