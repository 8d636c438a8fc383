export const photosSettings = {};
