/** In dependency order, which is the order of work. */
export const ARTIFACTS = ['requirements', 'design', 'code', 'general'] as const
export const STATUSES = ['open', 'working', 'resolved', 'rejected'] as const
export const CATEGORIES = ['bug', 'change', 'feature', 'question', 'praise', 'other'] as const

export type Category = (typeof CATEGORIES)[number]
export type Artifact = (typeof ARTIFACTS)[number]
export type Status = (typeof STATUSES)[number]

export function isDocumentArtifact(artifact: Artifact): boolean {
  return artifact === 'requirements' || artifact === 'design'
}

/** The one project of a checkout, and of a server where no other is named. */
export const DEFAULT_PROJECT = 'default'
