import { getInstance } from '../boot/shared-instance.ts'
import { flightCalls } from '../flight-calls.ts'
import type { InitOptions } from '../options.ts'
import type { Pinloop } from '../public-api.ts'
import { withEnvironmentDefaults } from './environment.ts'

export type { Annotation, AnnotationCollection } from '../../model/annotations/annotation.ts'
export type { Source } from '../../model/source.ts'
export type { Target } from '../../model/annotations/target.ts'
export type { InitOptions, Toast } from '../options.ts'
export type { OverlayEvents, OverlayState, Pinloop } from '../public-api.ts'

/** Adds the overlay to the page. If an earlier call or the plugin has added one, configures and returns that one. */
export function init(options: InitOptions = {}): Pinloop {
  const instance = getInstance()
  instance.configure('init', withEnvironmentDefaults(options))
  return instance.handle
}

/** Functions that add entries to the flight recorder. They do nothing if the overlay is off, as in production. */
export const { log, state, lifecycle, render, attachError } = /* @__PURE__ */ flightCalls(
  (kind, values) => {
    const call = globalThis.window?.pinloop?.[kind === 'error' ? 'attachError' : (kind as 'log')]
    if (call) Reflect.apply(call, undefined, values)
  },
)
