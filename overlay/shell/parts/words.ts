import type { Standing } from '../../../model/thread.ts'

export const STANDINGS: Record<Standing, string> = {
  open: 'Open',
  working: 'Working',
  waiting: 'Needs you',
  unapproved: 'To approve',
  held: 'Not sent',
  resolved: 'Done',
  rejected: 'Rejected',
}

export const capital = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1)

export const count = (value: number): string => value.toLocaleString('en')

export function when(time: string): string {
  const date = new Date(time)
  const isToday = date.toDateString() === new Date().toDateString()
  return date.toLocaleString(
    undefined,
    isToday ? { timeStyle: 'short' } : { month: 'short', day: 'numeric' },
  )
}

export function duration(seconds: number): string {
  const whole = Math.max(1, Math.round(seconds))
  return whole < 60 ? `${whole} s` : `${Math.floor(whole / 60)} min ${whole % 60} s`
}

export const people = (value: number): string =>
  `${count(value)} ${value === 1 ? 'person' : 'people'}`
