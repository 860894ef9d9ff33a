import type { Annotation } from '../../model/annotations/annotation.ts'
import { matchesSearch } from '../../model/annotations/search.ts'
import type { Category } from '../../model/enums.ts'

export const STATUS_FILTERS = [
  'current',
  'open',
  'waiting',
  'lost',
  'resolved',
  'anyStatus',
] as const

export type Filters = {
  search: string
  pages: 'page' | 'allPages'
  status: (typeof STATUS_FILTERS)[number]
  category: Category | 'anyCategory'
}

export const NO_FILTERS: Filters = {
  search: '',
  pages: 'page',
  status: 'current',
  category: 'anyCategory',
}

/** An annotation's state on the current page, which the panel's filters need besides the annotation itself. */
type PageStatus = { isHere: boolean; isLost: boolean; hasPin: boolean }

export function matchesFilters(
  annotation: Annotation,
  { isHere, isLost, hasPin }: PageStatus,
  filters: Filters,
): boolean {
  const { status, waitingOn, page, category } = annotation
  const byStatus = {
    current: hasPin,
    open: status === 'open',
    waiting: waitingOn === 'person',
    lost: isLost,
    resolved: status === 'resolved',
    anyStatus: true,
  }
  return (
    byStatus[filters.status] &&
    (filters.pages === 'allPages' || isHere || !page) &&
    (filters.category === 'anyCategory' || filters.category === category) &&
    matchesSearch(annotation, filters.search)
  )
}

/** Whether an annotation is an agent's unanswered question with no target element, and so with no pin. */
export function isAgentQuestion(annotation: Annotation): boolean {
  const { author, waitingOn, targets, cause, messages } = annotation
  const isAsking = author.kind === 'agent' && waitingOn === 'person'
  return isAsking && !cause && targets.length + messages.length === 0
}
