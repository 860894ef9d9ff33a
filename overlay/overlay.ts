import type { Annotation, AnnotationCollection } from '../model/annotation.ts'
import { collect, createActions } from './actions.ts'
import { trackLayout } from './anchor/layout.ts'
import { locate } from './anchor/locate.ts'
import type { Host } from './host.ts'
import { createPicker, type Picker } from './pick/picker.ts'
import type { Client } from './sync/client.ts'
import { createMirror } from './sync/mirror.ts'
import { renderApp } from './ui/render.tsx'

export type Overlay = {
  picker: Picker
  collect(): Promise<AnnotationCollection>
  locate(id: string): Promise<(Element | null)[]>
}

/** Puts the overlay's parts together. It is loaded on first use. */
export function openOverlay(host: Host, client: Client): Overlay {
  const picker = createPicker()
  const mirror = createMirror(client)
  const layout = trackLayout(mirror, picker)
  renderApp(host, { picker, mirror, layout, actions: createActions(client, mirror, host.root) })

  return {
    picker,
    collect: () => collect(client, host.root),
    async locate(id) {
      const { targets } = await client.get<Annotation>(`/annotations/${encodeURIComponent(id)}`)
      return targets.map(locate)
    },
  }
}
