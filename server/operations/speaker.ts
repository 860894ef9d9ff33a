import * as z from 'zod'
import type { Message } from '../../model/annotation.ts'
import type { AnnotationChange } from '../store/annotation-writes.ts'
import { requireScope, type Caller } from './operation.ts'

export const speaksAsSchema = z.enum(['person', 'agent']).default('person')

/** An agent that reviews a page gives no orders: a person must agree to its notes. */
export const REVIEWING_AGENT = {
  author: { kind: 'agent', name: 'Agent' },
  approved: false,
} as const

/** Who a caller's words are from, and whether an agent may read them without approval. */
export function speaker(
  caller: Caller,
  kind: 'person' | 'agent',
): Pick<Message, 'author' | 'approved'> {
  if (kind === 'agent') {
    requireScope(caller, 'owner')
    return { author: { kind, name: 'Agent' }, approved: true }
  }
  const isOwner = caller.scope === 'owner'
  return { author: { kind, name: isOwner ? 'Owner' : 'Guest' }, approved: isOwner }
}

/** What anyone but the owner changes in a note needs approval again. */
export function revisedBy({ scope }: Caller): AnnotationChange {
  return {
    event: 'annotation.updated',
    actor: 'person',
    ...(scope !== 'owner' && { approve: false }),
  }
}
