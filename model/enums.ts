/** The kinds of thing that feedback can be about, in dependency order, which is also the order of work. */
export const ARTIFACTS = ['requirements', 'design', 'code', 'general'] as const
export const STATUSES = ['open', 'working', 'resolved', 'rejected'] as const
export const CATEGORIES = ['bug', 'change', 'feature', 'question', 'praise', 'other'] as const

export type Category = (typeof CATEGORIES)[number]
export type Artifact = (typeof ARTIFACTS)[number]
export type Status = (typeof STATUSES)[number]

export function isDocumentArtifact(artifact: Artifact): boolean {
  return artifact === 'requirements' || artifact === 'design'
}

/** The project name that a checkout uses, and that a team server uses if none is given. */
export const DEFAULT_PROJECT = 'default'
