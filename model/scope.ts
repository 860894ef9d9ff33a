const RANKS = { submit: 0, review: 1, owner: 2 } as const

export type Scope = keyof typeof RANKS

export function allows(held: Scope, needed: Scope): boolean {
  return RANKS[held] >= RANKS[needed]
}
