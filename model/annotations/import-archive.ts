import type { Annotation, Archive } from './annotation.ts'
import { classify } from './classify-artifact.ts'
import { WAITING_ON_AGENT } from './thread.ts'

/** Converts an exported annotation for import into another store, where it belongs to no run. */
export function fromArchive(entry: Archive['annotations'][number]): Annotation {
  return {
    ...entry,
    ...(entry.status === 'working' && WAITING_ON_AGENT),
    artifact: classify(entry),
    picture: null,
    run: null,
    preview: null,
    updatedAt: entry.createdAt,
  }
}
