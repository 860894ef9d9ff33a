import type { Annotation } from '../../../model/annotations/annotation.ts'
import { formatPlace } from '../../../model/annotations/format-place.ts'
import type { DisplayStatus } from '../../../model/annotations/thread.ts'

export const STATUS_LABELS: Record<DisplayStatus, string> = {
  open: 'Open',
  working: 'Working',
  waiting: 'Needs you',
  unapproved: 'To approve',
  held: 'Not sent',
  resolved: 'Done',
  rejected: 'Rejected',
}

export const capitalize = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1)

export const formatCount = (value: number): string => value.toLocaleString('en')

export function formatTime(time: string): string {
  const date = new Date(time)
  const isToday = date.toDateString() === new Date().toDateString()
  if (isToday) return date.toLocaleString(undefined, { timeStyle: 'short' })
  return date.toLocaleString(undefined, { month: 'short', day: 'numeric' })
}

/** Formats the second line of an annotation's list row: `lead`, then its page and location, without repeats. */
export function formatSummary(lead: string, annotation: Annotation): string {
  const parts = new Set([lead, annotation.page?.path, formatPlace(annotation)])
  return [...parts].filter(Boolean).join(' · ')
}

export function formatDuration(seconds: number): string {
  const whole = Math.max(1, Math.round(seconds))
  return whole < 60 ? `${whole} s` : `${Math.floor(whole / 60)} min ${whole % 60} s`
}

export const formatPeople = (value: number): string =>
  `${formatCount(value)} ${value === 1 ? 'person' : 'people'}`
