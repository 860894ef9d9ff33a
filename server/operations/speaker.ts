import * as z from 'zod'
import type { Extras, Message } from '../../model/annotation.ts'
import { printable } from '../../model/printing.ts'
import { oneLine } from '../../model/text.ts'
import type { AnnotationFilter } from '../store/annotation-reads.ts'
import type { AnnotationChange } from '../store/annotation-writes.ts'
import { requireScope, type Caller } from './operation.ts'

export const speaksAsSchema = z.enum(['person', 'agent']).default('person')

/** The sender of all who have no key. */
export const ANONYMOUS = 'anonymous'

const RESERVED_NAME = /^(owner|agent|pinloop|you|team)$/i

/** Empty for the owner. */
export const senderOf = ({ person, reporter }: Caller): string =>
  person ? (person.key ?? ANONYMOUS) : (reporter ?? '')

function nameOf({ scope, person }: Caller): string {
  // A name must not pass for a role, a badge or a second speaker.
  const name = printable(
    oneLine((person?.name ?? '').replace(/(?!\u200c)\p{Cf}/gu, '').replace(/[():]/g, ' ')),
  )
  if (scope === 'owner') return 'Owner'
  return RESERVED_NAME.test(name.replace(/\P{L}/gu, '')) ? `Guest "${name}"` : name || 'Guest'
}

/** Only the owner has an agent. Whoever else closes or reopens a thread does so as a person. */
export const actorOf = ({ scope }: Caller, as: 'person' | 'agent'): 'person' | 'agent' =>
  scope === 'owner' ? as : 'person'

/** Who a caller's words are from, and whether an agent may read them without approval. */
export function speaker(
  caller: Caller,
  kind: 'person' | 'agent',
): Pick<Message, 'author' | 'approved'> & { sender: string } {
  if (kind === 'agent') requireScope(caller, 'owner')
  const name = kind === 'agent' ? 'Agent' : nameOf(caller)
  return { author: { kind, name }, approved: caller.scope === 'owner', sender: senderOf(caller) }
}

export function reporterOf(caller: Caller): Extras['reporter'] {
  const { scope, person } = caller
  if (!person || scope === 'owner') return undefined
  return { id: senderOf(caller), email: person.email, verified: person.verified, scope }
}

/** A reviewer sees every note, and may rewrite or delete only their own. */
export function changeableBy(caller: Caller): AnnotationFilter {
  return { reporter: caller.scope === 'review' ? senderOf(caller) : caller.reporter }
}

/** What anyone but the owner changes in a note needs approval again. */
export function revisedBy({ scope }: Caller): AnnotationChange {
  return {
    event: 'annotation.updated',
    actor: 'person',
    ...(scope !== 'owner' && { approve: false }),
  }
}
