import { getInstance } from '../boot/instance.ts'
import type { InitOptions } from '../options.ts'
import type { Pinloop } from '../public-api.ts'
import { inThisPage } from './environment.ts'

export type { Annotation, AnnotationCollection } from '../../model/annotation.ts'
export type { Source, Target } from '../../model/target.ts'
export type { InitOptions, Toast } from '../options.ts'
export type { OverlayEvents, OverlayState, Pinloop } from '../public-api.ts'

/** Adds the overlay to the page. Called again, or beside the plugin, it gives the same overlay. */
export function init(options: InitOptions = {}): Pinloop {
  const instance = getInstance()
  instance.configure('init', inThisPage(options))
  return instance.handle
}
