import * as z from 'zod'
import type { OptionalAnnotationFields, Message } from '../../model/annotations/annotation.ts'
import { printable } from '../../model/printing.ts'
import { oneLine } from '../../model/text.ts'
import type { AnnotationFilter } from '../../project/store/annotation-reads.ts'
import type { AnnotationChange } from '../../project/store/annotation-updates.ts'
import { requireScope, type Caller } from './caller.ts'

export const actorSchema = z.enum(['person', 'agent']).default('person')

/** The sender key that all anonymous callers share. */
export const ANONYMOUS = 'anonymous'

const RESERVED_NAME = /^(owner|agent|pinloop|you|team)$/i

/** Returns the key that is stored with a caller's notes and replies. The owner's key is empty. */
export const senderOf = ({ person, reporter }: Caller): string =>
  person ? (person.key ?? ANONYMOUS) : (reporter ?? '')

function nameOf({ scope, person }: Caller): string {
  // Cleans the display name so that it cannot imitate a role, a "(verified)" badge or another author's line.
  const name = printable(
    oneLine((person?.name ?? '').replace(/(?!\u200c)\p{Cf}/gu, '').replace(/[():]/g, ' ')),
  )
  if (scope === 'owner') return 'Owner'
  return RESERVED_NAME.test(name.replace(/\P{L}/gu, '')) ? `Guest "${name}"` : name || 'Guest'
}

/** Returns who a thread change is attributed to. Only the owner may act as the agent; all others act as a person. */
export const actorOf = ({ scope }: Caller, as: 'person' | 'agent'): 'person' | 'agent' =>
  scope === 'owner' ? as : 'person'

/** Returns the author fields of a caller's note or reply. Only the owner's text reaches an agent without approval. */
export function authorshipOf(
  caller: Caller,
  kind: 'person' | 'agent',
): Pick<Message, 'author' | 'approved'> & { sender: string } {
  if (kind === 'agent') requireScope(caller, 'owner')
  const name = kind === 'agent' ? 'Agent' : nameOf(caller)
  return { author: { kind, name }, approved: caller.scope === 'owner', sender: senderOf(caller) }
}

export function reporterOf(caller: Caller): OptionalAnnotationFields['reporter'] {
  const { scope, person } = caller
  if (!person || scope === 'owner') return undefined
  return { id: senderOf(caller), email: person.email, verified: person.verified, scope }
}

/** Returns a filter for the annotations that a caller may change. A reviewer sees all, but changes only their own. */
export function changeableBy(caller: Caller): AnnotationFilter {
  return { reporter: caller.scope === 'review' ? senderOf(caller) : caller.reporter }
}

/** Returns the change that records a revision. A revision by anyone but the owner withdraws the note's approval. */
export function revisedBy({ scope }: Caller): AnnotationChange {
  return {
    event: 'annotation.updated',
    actor: 'person',
    ...(scope !== 'owner' && { approve: false }),
  }
}
