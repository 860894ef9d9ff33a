export function annotation(fields = {}) {
  return {
    id: 'k3f9x2',
    note: 'Right-align the total.',
    targets: [],
    page: null,
    file: null,
    gesture: null,
    context: null,
    picture: null,
    category: null,
    artifact: 'code',
    status: 'open',
    waitingOn: 'agent',
    messages: [],
    author: { kind: 'person', name: 'Owner' },
    approved: true,
    held: false,
    run: null,
    preview: null,
    cause: null,
    createdAt: '2026-01-01T00:00:00.000Z',
    updatedAt: '2026-01-01T00:00:00.000Z',
    ...fields,
  }
}

export const draft = (fields = {}) => ({
  ...annotation({ id: undefined }),
  clientId: crypto.randomUUID(),
  ...fields,
})

/** One red pixel. */
export const PNG =
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP4z8DwHwAFAAH/VscvDQAAAABJRU5ErkJggg=='
