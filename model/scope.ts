const RANKS = { submit: 0, review: 1, owner: 2 } as const

export type Scope = keyof typeof RANKS

export function allows(held: Scope, needed: Scope): boolean {
  return RANKS[held] >= RANKS[needed]
}

/** What a page is told of its token. */
export type Session = {
  token: string
  scope: Scope
  /** A reviewer's own id as a reporter. */
  me?: string | null | undefined
  project?: string
  /** What a run is there: one in the server's checkout, one for a worker, or impossible. */
  runs?: 'checkout' | 'queue' | 'none'
  /** It was signed in to, and can be signed out of. */
  isTeam?: boolean
}
