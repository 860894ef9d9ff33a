import type { Artifact } from '../enums.ts'

/** A change that a person made to a file directly. */
export type Edit = {
  path: string
  artifact: Artifact
  /** A unified diff against the file's baseline, with `\n` line endings. */
  patch: string
  change: 'added' | 'changed' | 'deleted' | 'renamed'
  /** For a renamed file, its previous path. */
  oldPath: string | null
  /** A warning that the patch is unreliable, set if the file's encoding could not be detected. */
  problem: string | null
}
