/** The `Store` type is public, so a method that has been renamed also keeps its released name. */

export const NEW_NAMES = {
  /** @deprecated Use `reassignIssues`. */
  bequeathIssues: 'reassignIssues',
  /** @deprecated Use `eraseProjectData`. */
  eraseRemains: 'eraseProjectData',
  /** @deprecated Use `addFlightEntries`. */
  addFlight: 'addFlightEntries',
  /** @deprecated Use `listFlightEntries`. */
  listFlight: 'listFlightEntries',
  /** @deprecated Use `acquireLease`. */
  takeLease: 'acquireLease',
  /** @deprecated Use `getSyncBase`. */
  getMirror: 'getSyncBase',
  /** @deprecated Use `setSyncBase`. */
  setMirror: 'setSyncBase',
  /** @deprecated Use `claimPageCall`. */
  takePageCall: 'claimPageCall',
  /** @deprecated Use `getRunLock`. */
  getCustody: 'getRunLock',
  /** @deprecated Use `setRunLock`. */
  setCustody: 'setRunLock',
  /** @deprecated Use `addSourceSnapshots`. */
  addSightings: 'addSourceSnapshots',
  /** @deprecated Use `getSourceSnapshots`. */
  getSightings: 'getSourceSnapshots',
  /** @deprecated Use `listAgentSessions`. */
  listStints: 'listAgentSessions',
  /** @deprecated Use `removeAgentSession`. */
  removeStint: 'removeAgentSession',
  /** @deprecated Use `setAgentSession`. */
  setStint: 'setAgentSession',
  /** @deprecated Use `getActiveAgentSession`. */
  getActiveStint: 'getActiveAgentSession',
  /** @deprecated Use `addClaimedEdit`. */
  addTakenEdit: 'addClaimedEdit',
  /** @deprecated Use `listClaimedEdits`. */
  listTakenEdits: 'listClaimedEdits',
  /** @deprecated Use `removeClaimedEdit`. */
  removeTakenEdit: 'removeClaimedEdit',
  /** @deprecated Use `reassignClaimedEdits`. */
  passTakenEdits: 'reassignClaimedEdits',
  /** @deprecated Use `listJournalEntries`. */
  listTransfers: 'listJournalEntries',
  /** @deprecated Use `addJournalEntry`. */
  addTransfer: 'addJournalEntry',
  /** @deprecated Use `setJournalEntryState`. */
  setTransferState: 'setJournalEntryState',
} as const

export type NewName = (typeof NEW_NAMES)[keyof typeof NEW_NAMES]
type Methods = Record<NewName, (...args: never[]) => unknown>

export type DeprecatedMethods<Of extends Methods> = {
  -readonly [Name in keyof typeof NEW_NAMES]: Of[(typeof NEW_NAMES)[Name]]
}

export function deprecatedMethodsOf<Of extends Methods>(methods: Of): DeprecatedMethods<Of> {
  const aliases = Object.entries(NEW_NAMES).map(([name, newName]) => [
    name,
    // Going through `this` reaches the method of a store that wraps this one and overrides the new name.
    function (this: Partial<Methods> | undefined, ...args: never[]) {
      return (this?.[newName] ?? methods[newName]).apply(this, args)
    },
  ])
  return Object.fromEntries(aliases) as DeprecatedMethods<Of>
}
