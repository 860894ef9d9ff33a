import type { ReactNode } from 'react'
import type { Identity } from '../../../model/annotations/reporter.ts'
import type { Wrappable } from '../../flight-calls.ts'

export type Mode = 'live' | 'batch' | 'narrated'

export type PinloopNativeProps = {
  children?: ReactNode
  /** The Pinloop server's URL. Defaults to the last one that worked, or to `pinloop serve` on Metro's host. */
  url?: string | undefined
  /** A token from `pinloop token create`. Outside `__DEV__` it must be a `submit` token. */
  token?: string | undefined
  /** Whether Pinloop is on. Defaults to `__DEV__`. */
  enabled?: boolean | undefined
  /** How the user opens Pinloop: a button, a shake, or both (the default). With neither, the app must call `open()`. */
  triggers?: readonly ('button' | 'shake')[] | undefined
  /** The initial mode: `live` (default) sends each note, `batch` waits for Send, `narrated` records a walkthrough. */
  mode?: Mode | undefined
  /** The app's current route, which is saved as the page of each new note. */
  screen?: string | undefined
  /** A ticket name under which recorded walkthroughs are filed. */
  ticket?: string | undefined
  reporter?: Identity | undefined
  /** Set to false to send notes without screenshots. */
  screenshots?: boolean | undefined
  /** The APIs to wrap, so that the flight recorder logs their calls. */
  wrap?: readonly Wrappable[] | undefined
}

/** A `submit` token gives no access to a checkout, so an app that uses one cannot make recordings. */
export const isSubmitOnly = ({ token }: PinloopNativeProps): boolean =>
  Boolean(token?.startsWith('pl_submit_'))

/** Anyone can extract a token from a release build, so there Pinloop turns on only with a `submit` token. */
export function isEnabled(props: PinloopNativeProps): boolean {
  return __DEV__ ? props.enabled !== false : props.enabled === true && isSubmitOnly(props)
}
