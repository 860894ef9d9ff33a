import { createRoot } from 'react-dom/client'
import type { ShellSettings } from '../../model/overlay-options.ts'
import { observable } from '../observable.ts'
import { createClient } from '../sync/client.ts'
import { browserMemory } from '../sync/shelf.ts'
import identity from '../team/identity.css'
import { takeInvitation } from '../team/invitation.ts'
import base from '../ui/styles/base.css'
import noteField from '../ui/styles/note-field.css'
import { Frame } from './frame.tsx'
import { createActions } from './state/actions.ts'
import { createEntrance } from './state/entrance.ts'
import type { Notice } from './state/guard.ts'
import { ShellContext } from './state/hooks.ts'
import { followServer } from './state/live.ts'
import { followRoute } from './state/route.ts'
import diff from './styles/diff.css'
import documents from './styles/documents.css'
import frame from './styles/frame.css'
import inbox from './styles/inbox.css'
import runs from './styles/runs.css'

export function startShell(settings: ShellSettings): void {
  const sheet = new CSSStyleSheet()
  sheet.replaceSync([base, noteField, identity, frame, inbox, documents, runs, diff].join(''))
  document.adoptedStyleSheets.push(sheet)
  document.title = `${settings.project} · Pinloop`

  takeInvitation()
  const endpoint = `${location.origin}${settings.mount || '/.'}`
  const client = createClient(endpoint, browserMemory)
  const live = followServer(client)
  const notice = observable<Notice | null>(null)
  const route = followRoute(settings.app === null ? 'inbox' : 'app')
  const shell = {
    ...settings,
    read: <Value,>(path: string) => client.get<Value>(path),
    live,
    route,
    notice,
    actions: createActions(client, live, notice),
    entrance: createEntrance(endpoint),
  }
  createRoot(document.body.appendChild(document.createElement('div'))).render(
    <ShellContext.Provider value={shell}>
      <Frame />
    </ShellContext.Provider>,
  )
}
