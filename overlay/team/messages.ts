import { useUi } from '../components/context.ts'

export const EN = {
  report: 'Report a problem',
  yours: 'Your reports',
  hint: 'Click what is wrong.',
  wholePage: 'It is the whole page',
  placeholder: 'What went wrong?',
  name: 'Name',
  email: 'Email',
  optional: '(optional)',
  anonymous: 'Leave both empty to stay anonymous.',
  sendReport: 'Send',
  thanks: 'Thank you. Your report was sent.',
  none: 'You have sent no reports from this browser.',
  team: 'Team',
  you: 'You',
  open: 'Received',
  working: 'In progress',
  resolved: 'Done',
  rejected: 'Closed',
  queued: 'Not sent yet',
  invited: 'You are invited to review',
  invitedHint: 'Your name goes with your notes. Only the owner sees your email.',
  join: 'Join',
}

const FR: typeof EN = {
  report: 'Signaler un problème',
  yours: 'Vos signalements',
  hint: 'Cliquez sur ce qui ne va pas.',
  wholePage: 'C’est toute la page',
  placeholder: 'Que s’est-il passé ?',
  name: 'Nom',
  email: 'E-mail',
  optional: '(facultatif)',
  anonymous: 'Laissez les deux vides pour rester anonyme.',
  sendReport: 'Envoyer',
  thanks: 'Merci. Votre signalement a été envoyé.',
  none: 'Vous n’avez rien signalé depuis ce navigateur.',
  team: 'Équipe',
  you: 'Vous',
  open: 'Reçu',
  working: 'En cours',
  resolved: 'Terminé',
  rejected: 'Fermé',
  queued: 'Pas encore envoyé',
  invited: 'Vous êtes invité à relire',
  invitedHint: 'Votre nom accompagne vos notes. Seul le propriétaire voit votre e-mail.',
  join: 'Rejoindre',
}

export type WidgetMessages = typeof EN

/** Returns the team widget's messages in the user's language. They load with the widget, not with the overlay. */
export const useWidgetMessages = (): WidgetMessages =>
  useUi().preferences.get().locale === 'fr' ? FR : EN
