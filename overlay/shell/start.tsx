import { createRoot } from 'react-dom/client'
import type { ShellSettings } from '../../model/overlay-options.ts'
import { observable } from '../observable.ts'
import { createClient } from '../sync/client.ts'
import { browserTextStore } from '../storage/browser-storage.ts'
import identity from '../team/identity.css'
import { storeInvitationFromUrl } from '../sync/invitation.ts'
import base from '../components/base.css'
import noteField from '../components/note-field.css'
import { ShellLayout } from './layout.tsx'
import { createActions } from './state/actions.ts'
import { createAuth } from './state/auth.ts'
import type { Notice } from './state/action-notices.ts'
import { ShellContext } from './state/hooks.ts'
import { connectToServer } from './state/server-connection.ts'
import { observeRoute } from './state/route.ts'
import diff from './styles/diff.css'
import documents from './styles/documents.css'
import frame from './styles/layout.css'
import inbox from './styles/inbox.css'
import runs from './styles/runs.css'

export function startShell(settings: ShellSettings): void {
  const sheet = new CSSStyleSheet()
  sheet.replaceSync([base, noteField, identity, frame, inbox, documents, runs, diff].join(''))
  document.adoptedStyleSheets.push(sheet)
  document.title = `${settings.project} · Pinloop`

  storeInvitationFromUrl()
  const endpoint = `${location.origin}${settings.mount || '/.'}`
  const client = createClient(endpoint, browserTextStore)
  const live = connectToServer(client)
  const notice = observable<Notice | null>(null)
  const route = observeRoute(settings.app === null ? 'inbox' : 'app')
  const actions = createActions(client, live, notice)
  const shell = { ...settings, client, live, route, notice, actions, auth: createAuth(endpoint) }
  createRoot(document.body.appendChild(document.createElement('div'))).render(
    <ShellContext.Provider value={shell}>
      <ShellLayout />
    </ShellContext.Provider>,
  )
}
