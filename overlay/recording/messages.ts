import type { Preferences } from '../state/preferences.ts'

const EN = {
  recording: 'Recording',
  clicks: (count: number) => `${count} click${count === 1 ? '' : 's'}`,
  on: 'Use the app and talk. Click what you mean.',
  asking: 'Waiting for the microphone. Clicks are recorded already.',
  refused: 'There is no microphone, or it was refused. Only clicks are recorded.',
  insecure:
    'The microphone needs HTTPS: pair with "pinloop phone --https". Only clicks are recorded.',
  noMicrophone: 'There is no microphone, or it was refused.',
  needsHttps: 'The microphone needs HTTPS. Pair with: pinloop phone --https',
  film: 'Add a video of the tab',
  stop: 'Stop',
  finishing: 'Transcribing',
  stuck: 'The recording is kept in this browser',
  retry: 'Try again',
  review: 'Review the walkthrough',
  hint: 'Each note becomes an annotation. Empty ones are left out.',
  nothing: 'It has no clicks, and no speech was heard.',
  unheard:
    'The sound and the clicks are kept. Write the notes here, or later run: pinloop transcribe',
  note: (number: number) => `Note ${number}`,
  subject: (number: number) => `What note ${number} is about`,
  noNote: 'No note',
  page: 'The page',
  later: 'Keep for later',
  sure: 'Delete for good?',
  made: (count: number) => `Made ${count} annotation${count === 1 ? '' : 's'}`,
  partLost: 'A part of the recording was refused',
  dictate: 'Dictate',
  dictating: 'Stop dictating',
  silence: 'No speech was heard',
  kept: 'Not transcribed. The sound is kept for: pinloop transcribe --send',
}

const FR: typeof EN = {
  recording: 'Enregistrement',
  clicks: (count) => `${count} clic${count > 1 ? 's' : ''}`,
  on: 'Utilisez l’application et parlez. Cliquez sur ce dont vous parlez.',
  asking: 'En attente du micro. Les clics sont déjà enregistrés.',
  refused: 'Le micro est absent ou refusé. Seuls les clics sont enregistrés.',
  insecure:
    'Le micro exige HTTPS : utilisez « pinloop phone --https ». Seuls les clics sont enregistrés.',
  noMicrophone: 'Le micro est absent ou refusé.',
  needsHttps: 'Le micro exige HTTPS. Utilisez : pinloop phone --https',
  film: 'Ajouter une vidéo de l’onglet',
  stop: 'Arrêter',
  finishing: 'Transcription',
  stuck: 'L’enregistrement est gardé dans ce navigateur',
  retry: 'Réessayer',
  review: 'Relire le parcours',
  hint: 'Chaque note devient une annotation. Les notes vides sont ignorées.',
  nothing: 'Il n’y a ni clic ni parole.',
  unheard:
    'Le son et les clics sont gardés. Écrivez les notes ici, ou lancez plus tard : pinloop transcribe',
  note: (number) => `Note ${number}`,
  subject: (number) => `Sujet de la note ${number}`,
  noNote: 'Pas de note',
  page: 'La page',
  later: 'Garder pour plus tard',
  sure: 'Supprimer pour de bon ?',
  made: (count) => `${count} annotation${count > 1 ? 's créées' : ' créée'}`,
  partLost: 'Une partie de l’enregistrement a été refusée',
  dictate: 'Dicter',
  dictating: 'Arrêter la dictée',
  silence: 'Aucune parole n’a été entendue',
  kept: 'Pas de transcription. Le son est gardé pour : pinloop transcribe --send',
}

/** Returns the recording UI's messages in the user's language. They load with that UI, not with the overlay. */
export const recordingMessages = (preferences: Preferences): typeof EN =>
  preferences.get().locale === 'fr' ? FR : EN
