import type { Annotation } from '../annotations/annotation.ts'
import type { Scope } from '../access-scope.ts'

/** Who receives a response. A `guest` is a dev server's visitor, who can fetch the app's source code from it anyway. */
export type Audience = Scope | 'guest'

/** Reduces an annotation to what a visitor may see: their own note, the team's replies and the status. */
function forReporter(annotation: Annotation): Annotation {
  const { triage: _triage, cluster: _cluster, build: _build, recent: _recent, ...rest } = annotation
  return {
    ...rest,
    targets: annotation.targets.map((target) => ({
      source: null,
      sourceStack: [],
      componentPath: [],
      element: target.element,
      ...(target.anchor && { anchor: { ...target.anchor, sites: [] } }),
    })),
    messages: annotation.messages.filter(({ author }) => author.kind === 'person'),
    // Never show a visitor that an agent asked a question: the team answers it or passes it on.
    waitingOn: annotation.waitingOn && 'agent',
    gesture: null,
    file: null,
    picture: annotation.picture && `${annotation.id}-${annotation.picture.slice(-14)}`,
    run: null,
    preview: null,
  }
}

export function redactFor(annotation: Annotation, audience: Audience): Annotation {
  if (audience === 'submit') return forReporter(annotation)
  const { reporter } = annotation
  return audience === 'review' && reporter
    ? { ...annotation, reporter: { ...reporter, email: null } }
    : annotation
}

const isAnnotation = (value: unknown): value is Annotation =>
  typeof value === 'object' && value !== null && 'waitingOn' in value && 'targets' in value

/** Serialises a response, removing from each annotation what the recipient may not see, so no route can forget to. */
export function toJsonFor(audience: Audience, value: unknown): string {
  if (audience === 'owner' || audience === 'guest') return JSON.stringify(value)
  return JSON.stringify(value, (_, it: unknown) =>
    isAnnotation(it) ? redactFor(it, audience) : it,
  )
}
