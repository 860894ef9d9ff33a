import type { Artifact } from './vocabulary.ts'

/** A change that a person made to a file directly. */
export type Edit = {
  path: string
  artifact: Artifact
  /** A unified diff against the file's baseline, with `\n` line endings. */
  patch: string
  change: 'added' | 'changed' | 'deleted' | 'renamed'
  /** Where a renamed file was. */
  oldPath: string | null
  /** Why the patch cannot be trusted, where the file's encoding cannot be told. */
  problem: string | null
}
