import { getInstance } from '../boot/instance.ts'
import { flightCalls } from '../flight/calls.ts'
import type { InitOptions } from '../options.ts'
import type { Pinloop } from '../public-api.ts'
import { inThisPage } from './environment.ts'

export type { Annotation, AnnotationCollection } from '../../model/annotation.ts'
export type { Source } from '../../model/source.ts'
export type { Target } from '../../model/target.ts'
export type { InitOptions, Toast } from '../options.ts'
export type { OverlayEvents, OverlayState, Pinloop } from '../public-api.ts'

/** Adds the overlay to the page. Called again, or beside the plugin, it gives the same overlay. */
export function init(options: InitOptions = {}): Pinloop {
  const instance = getInstance()
  instance.configure('init', inThisPage(options))
  return instance.handle
}

/** For the flight recorder. Where the overlay is off, as in production, they do nothing. */
export const { log, state, lifecycle, render, attachError } = /* @__PURE__ */ flightCalls(
  (kind, values) => {
    const call = globalThis.window?.pinloop?.[kind === 'error' ? 'attachError' : (kind as 'log')]
    if (call) Reflect.apply(call, undefined, values)
  },
)
