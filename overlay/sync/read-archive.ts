/** Validates an exported JSON file for import. Loaded on demand, since it pulls in the schemas. */
import { archiveSchema, type Annotation } from '../../model/annotations/annotation.ts'
import { fromArchive } from '../../model/annotations/import-archive.ts'
import { validate } from '../../model/validate.ts'

type Archive = { annotations: Annotation[]; pictures: Map<string, string> }

export function readArchive(value: unknown): Archive {
  const { annotations, pictures } = validate(archiveSchema, value)
  return { annotations: annotations.map(fromArchive), pictures: new Map(Object.entries(pictures)) }
}
