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
  return date.toLocaleString(
    undefined,
    isToday ? { timeStyle: 'short' } : { month: 'short', day: 'numeric' },
  )
}

export function formatDuration(seconds: number): string {
  const whole = Math.max(1, Math.round(seconds))
  return whole < 60 ? `${whole} s` : `${Math.floor(whole / 60)} min ${whole % 60} s`
}

export const formatPeople = (value: number): string =>
  `${formatCount(value)} ${value === 1 ? 'person' : 'people'}`
