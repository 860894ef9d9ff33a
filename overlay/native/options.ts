import type { ReactNode } from 'react'
import type { Identity } from '../../model/team/reporter.ts'
import type { Wrappable } from '../flight/calls.ts'

export type Mode = 'live' | 'batch' | 'narrated'

export type PinloopNativeProps = {
  children?: ReactNode
  /** The server. By default the last one that worked, or `pinloop serve` on the bundler's host. */
  url?: string | undefined
  /** A token from `pinloop token create`. Outside `__DEV__` it must be a `submit` token. */
  token?: string | undefined
  /** By default `__DEV__`. */
  enabled?: boolean | undefined
  /** By default both. With none, the app calls `open()` itself. */
  triggers?: readonly ('button' | 'shake')[] | undefined
  /** At first; the person can change it. By default `live`. */
  mode?: Mode | undefined
  /** The current route, which notes take as their page. */
  screen?: string | undefined
  /** Files walkthroughs under it. */
  ticket?: string | undefined
  reporter?: Identity | undefined
  /** False takes no screenshots. */
  screenshots?: boolean | undefined
  /** Has the flight recorder see what goes through these. */
  wrap?: readonly Wrappable[] | undefined
}

/** With a `submit` token it has no part in a checkout, and so makes no recordings. */
export const isStranger = ({ token }: PinloopNativeProps): boolean =>
  Boolean(token?.startsWith('pl_submit_'))

/** A published build can be taken apart, so it may hold no token but a `submit` one. */
export function isEnabled(props: PinloopNativeProps): boolean {
  return __DEV__ ? props.enabled !== false : props.enabled === true && isStranger(props)
}
