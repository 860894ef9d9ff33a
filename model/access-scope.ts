const RANKS = { submit: 0, review: 1, owner: 2 } as const

export type Scope = keyof typeof RANKS

export function allows(granted: Scope, needed: Scope): boolean {
  return RANKS[granted] >= RANKS[needed]
}

/** The token and permissions that the server returns to a page. */
export type Session = {
  token: string
  scope: Scope
  /** For a teammate, the author id on their own annotations, by which the page recognises them. */
  me?: string | null | undefined
  project?: string
  /** Where this server executes runs: in its own checkout, through a queue for workers, or not at all. */
  runs?: 'checkout' | 'queue' | 'none'
  /** True if the user signed in to a team server, and so can sign out. */
  isTeam?: boolean
}
